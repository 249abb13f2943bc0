// Whole reads through the public API: a faulty server gives the right rows or a clear error.
import type { IncomingMessage, ServerResponse } from "node:http";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { type ReadOptions, readTsFile, type Warning } from "../../src/index.js";
import { bytesOf, failureOf, readRows, rowsOf } from "../support.js";
import { type Handler, redirect, sendFile, start } from "./support.js";

/** Its metadata and its data both end beyond the first request, and so need further ones. */
const BYTES = bytesOf("v4-tree/java-2.4.0-codecs-pages");
const OTHER = bytesOf("examples/f2");
const ROWS = await readRows(BYTES);
const HEADERS = { Authorization: "Bearer SECRET", "X-Api-Key": "SECRET" };

const sound: Handler = (request, response) => sendFile(request, response, BYTES);

function rangeOf({ headers }: IncomingMessage) {
  const [first = 0, last = Infinity] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
  const part = BYTES.subarray(first, last + 1);
  return { part, label: `bytes ${first}-${first + part.length - 1}/${BYTES.length}` };
}

function startReply(request: IncomingMessage, response: ServerResponse, then?: () => void) {
  const { part, label } = rangeOf(request);
  response.writeHead(206, { "content-range": label, "content-length": part.length });
  response.write(part.subarray(0, part.length >> 1), then);
}

/** Each with what the message says if the fault stays. */
const FAULTS: [string, Handler, RegExp][] = [
  ["a dropped connection", ({ socket }) => socket.destroy(), /connection ended.*tried 5 times/],
  [
    "a connection dropped within the body",
    (request, response) => startReply(request, response, () => request.socket.destroy()),
    /connection ended.*tried 5 times/,
  ],
  [
    "a short body that ends well",
    (request, response) => {
      const { part, label } = rangeOf(request);
      response.writeHead(206, { "content-range": label }).end(part.subarray(1));
    },
    /before the whole reply had arrived/,
  ],
  ["HTTP 503", (_, response) => response.writeHead(503).end("busy"), /HTTP 503\. Try again/],
  ["silence", () => {}, /sent nothing for 250 ms.*`timeout`/],
  ["silence within the body", (q, r) => startReply(q, r), /sent nothing for 250 ms.*`timeout`/],
];

const optionsFor = (fault: string) => (fault.startsWith("silence") ? { timeout: 250 } : {});

type Cleanup = Parameters<typeof start>[1];

/** Serves one file at a signed URL. The handler's count leaves out the requests for deletions. */
async function serveFile(handler: Handler, onFinished?: Cleanup) {
  let count = 0;
  const { url, requests } = await start((request, response) => {
    if (request.url === "/a.tsfile?signature=SECRET") handler(request, response, count++);
    else response.writeHead(404).end();
  }, onFinished);
  return { name: `${url}/a.tsfile`, url: `${url}/a.tsfile?signature=SECRET`, requests };
}

/** Returns the codes of the warnings. */
async function expectRows(url: string, options: ReadOptions = {}) {
  const warnings: Warning[] = [];
  const table = await readTsFile(url, { ...options, onWarning: (each) => warnings.push(each) });
  expect(rowsOf(table)).toEqual(ROWS);
  expect(inspect(warnings)).not.toContain("SECRET");
  return warnings.map(({ code }) => code);
}

async function errorOf(file: { name: string; url: string }, options: ReadOptions = {}) {
  const error = await failureOf(readTsFile(file.url, { headers: HEADERS, ...options }));
  expect(error.message).toContain(file.name);
  expect(inspect(error, { depth: null })).not.toContain("SECRET");
  return error;
}

// Together, since they mostly wait.
describe.concurrent.each(FAULTS)("%s", (name, fault, message) => {
  test("at the first try of each range gives the right rows", async ({ onTestFinished }) => {
    const seen = new Set();
    const { url } = await serveFile((request, response, count) => {
      const handler = seen.has(request.headers.range) ? sound : fault;
      seen.add(request.headers.range);
      handler(request, response, count);
    }, onTestFinished);
    expect(await expectRows(url, optionsFor(name))).toEqual([]);
    expect(seen.size).toBeGreaterThan(2);
  });

  test.for([0, 2])("from request %i on is an error", async (first, { onTestFinished }) => {
    const handler: Handler = (q, r, count) => (count < first ? sound : fault)(q, r, count);
    const error = await errorOf(await serveFile(handler, onTestFinished), optionsFor(name));
    expect(error).toMatchObject({ code: "IO_ERROR", message: expect.stringMatching(message) });
  });
});

describe("the rows are right", () => {
  test("if HEAD is refused and Content-Range is hidden", async () => {
    const { url, requests } = await serveFile((request, response) => {
      const { part } = rangeOf(request);
      if (request.method === "HEAD") response.writeHead(405).end();
      else response.writeHead(206, { "content-length": part.length }).end(part);
    });
    expect(await expectRows(url)).toEqual([]);
    expect(requests.map(({ method }) => method)).toContain("HEAD");
  });

  test("if Range is ignored", async () => {
    const { url } = await serveFile((_, response) => response.end(BYTES));
    expect(await expectRows(url)).toEqual(["WHOLE_DOWNLOAD"]);
  });

  test("after a redirect to another origin, which gets no credentials", async () => {
    const store = await start((request, response, count) =>
      request.url === "/stored" ? sound(request, response, count) : response.writeHead(404).end(),
    );
    const home = await serveFile((_, response) => redirect(response, `${store.url}/stored`));
    await expectRows(home.url.replace("//", "//user:SECRET@"), { headers: HEADERS });
    for (const { headers } of home.requests) expect(headers["x-api-key"]).toBe("SECRET");
    expect(store.requests.length).toBeGreaterThan(2);
    for (const { rawHeaders } of store.requests) {
      expect(rawHeaders.join()).not.toMatch(/SECRET|authorization/i);
    }
  });
});

describe("an error names the file, without its secrets,", () => {
  const flipped = BYTES.map((byte, i) => (i === 1000 ? byte ^ 1 : byte));

  test.each([
    ["size", OTHER, undefined],
    ["ETag", flipped, "etag"],
    ["date", flipped, "last-modified"],
  ])("if its %s changes during the read", async (_, later, mark) => {
    for (const first of [1, 2]) {
      const file = await serveFile((request, response, count) => {
        const isNew = count >= first;
        sendFile(request, response, isNew ? later : BYTES, mark ? { [mark]: `"${isNew}"` } : {});
      });
      const message = expect.stringContaining("changed while it was being read");
      expect(await errorOf(file)).toMatchObject({ code: "IO_ERROR", message });
    }
  });

  test.each<[string, string, Handler]>([
    ["is missing", "NOT_FOUND", (_, response) => response.writeHead(404).end()],
    ["is forbidden", "IO_ERROR", (request, response) => response.writeHead(403).end(request.url)],
    ["is a login page", "NOT_A_TSFILE", (_, response) => response.end("<html>Log in</html>")],
    ["is cut off", "UNSEALED", (q, r) => sendFile(q, r, BYTES.subarray(0, 70_000))],
  ])("if it %s", async (_, code, handler) => {
    expect((await errorOf(await serveFile(handler))).code).toBe(code);
  });

  test("if it is one of a list", async () => {
    const [good, bad] = [await serveFile(sound), await serveFile((_, r) => r.writeHead(410).end())];
    const error = await failureOf(readTsFile([good.url, bad.url]));
    expect(error.message).toBe(`${bad.name} does not exist (HTTP 410). Check the URL.`);
  });
});
