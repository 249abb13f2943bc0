// Through the command, since Node reads NODE_EXTRA_CA_CERTS only when it starts.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { makeCertificate } from "../support/certificate.js";
import { COMMAND, CORPUS } from "../support/paths.js";
import { attempt } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { sendFile } from "../support/server.js";

const FILE = join(CORPUS, "v4-tree", "java-2.4.0-codecs-pages.tsfile");

const { keys, passphrase, certificate } = await makeCertificate(scratchFolder());
let server: Server | undefined;
let url: string;

beforeAll(async () => {
  const bytes = readFileSync(FILE);
  server = createServer({ pfx: readFileSync(keys), passphrase }, (request, response) => {
    if (request.url === "/a.tsfile?signature=SECRET") sendFile(request, response, bytes);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  url = `https://127.0.0.1:${(server.address() as AddressInfo).port}/a.tsfile?signature=SECRET`;
});

afterAll(() => server?.close().closeAllConnections());

function cat(source: string, authority?: string) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: authority };
  return attempt(process.execPath, [COMMAND, "cat", source, "--format", "ndjson"], { env });
}

test("a server with a trusted certificate gives the local rows", async () => {
  const remote = await cat(url, certificate);
  expect(remote.stdout).toContain('"time":');
  expect(remote).toEqual(await cat(FILE));
});

test("an untrusted certificate says what to set", async () => {
  const outcome = await cat(url);
  const stderr = expect.stringMatching(/certificate .* is not trusted.*NODE_EXTRA_CA_CERTS/);
  expect(outcome).toEqual({ status: 1, stdout: "", stderr });
  expect(outcome.stderr).not.toContain("SECRET");
});
