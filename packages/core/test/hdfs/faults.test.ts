// Faults that a real cluster cannot be made to show on demand. See also test/interop/hdfs.test.ts.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { siteXml } from "../../../../test/services/hdfs/site-xml.js";
import { freePorts } from "../../../../test/services/ports.js";
import { readTsFile } from "../../src/index.js";
import { listFiles } from "../../src/read/files/list-files.js";
import { describeFile, reopenFile } from "../../src/read/files/reference.js";
import { resolveOptions } from "../../src/read/read-settings.js";
import { locate } from "../../src/storage/schemes.js";
import { redirect, start } from "../http/support.js";
import { bytesOf, failureOf, readRows } from "../support.js";

const BYTES = bytesOf("examples/two-devices");
const FILE = { pathSuffix: "", type: "FILE", length: BYTES.length, fileId: 7, modificationTime: 1 };

type Answer = (response: ServerResponse, query: URLSearchParams, count: number) => unknown;

afterEach(() => vi.unstubAllEnvs());

function json(response: ServerResponse, value: unknown, status = 200) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(value));
}

function refuse(response: ServerResponse, exception: string, message = "", status = 403) {
  json(response, { RemoteException: { exception, message } }, status);
}

const sendStatus: Answer = (response) => json(response, { FileStatus: FILE });

const sendBytes: Answer = (response, query) => {
  const offset = Number(query.get("offset"));
  response.end(BYTES.subarray(offset, offset + Number(query.get("length"))));
};

/** Serves one file as an HttpFS gateway does, but for the operations given. */
async function server(answers: Record<string, Answer> = {}) {
  const all: Record<string, Answer> = { GETFILESTATUS: sendStatus, OPEN: sendBytes, ...answers };
  const operations: string[] = [];
  const { url, requests } = await start((request, response) => {
    const [path, search] = (request.url ?? "").split("?");
    if (/\.mods2?$/.test(path)) return refuse(response, "FileNotFoundException", path, 404);
    const query = new URLSearchParams(search);
    const op = query.get("op") ?? "";
    const count = operations.filter((each) => each === op).length;
    operations.push(op);
    if (op in all) all[op](response, query, count);
    else refuse(response, "IllegalArgumentException", `${op} is not a valid operation`, 400);
  });
  const { host } = new URL(url);
  return { url, host, source: `webhdfs://${host}/a.tsfile`, operations, requests };
}

function locationAt(origin: string, query: URLSearchParams) {
  return `${origin}/webhdfs/v1/a.tsfile?${query.toString()}&delegation=SECRET`;
}

function pointTo(origin: string): Answer {
  return (response, query) => json(response, { Location: locationAt(origin, query) });
}

const hangUp: Answer = (response) => response.destroy();

async function expectRows(source: string, options = {}) {
  expect(await readRows(source, options)).toEqual(await readRows(BYTES));
}

async function messageOf(source: string, options = {}) {
  const error = await failureOf(readTsFile(source, options));
  expect(inspect(error, { depth: 9 })).not.toContain("SECRET");
  return error.message;
}

describe("NameNodes", () => {
  test("a small file costs one OPEN", async () => {
    const { source, operations } = await server();
    await expectRows(source);
    expect(operations.filter((op) => op === "OPEN")).toHaveLength(1);
  });

  test.each(["RetriableException", "SafeModeException"])("%s is waited out", async (kind) => {
    const { source } = await server({
      OPEN: (response, query, count) =>
        count === 0 ? refuse(response, kind) : sendBytes(response, query, count),
    });
    await expectRows(source);
  });

  test("a failover in the middle of a read is waited for", async () => {
    const first = await server({ OPEN: hangUp });
    const second = await server({
      OPEN: (response, query, count) =>
        count < 4 ? refuse(response, "StandbyException") : sendBytes(response, query, count),
    });
    const folder = mkdtempSync(join(tmpdir(), "tsfile-js-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const site = {
      "dfs.ha.namenodes.plant": "a,b",
      "dfs.namenode.http-address.plant.a": first.host,
      "dfs.namenode.http-address.plant.b": second.host,
    };
    writeFileSync(join(folder, "hdfs-site.xml"), siteXml(site));
    vi.stubEnv("HADOOP_CONF_DIR", folder).stubEnv("TSFILE_WEBHDFS_PORT", "");

    await expectRows("hdfs://plant/a.tsfile");
    expect(first.operations.at(-1)).toBe("OPEN");
  });

  test("waiting can be cancelled", async () => {
    const controller = new AbortController();
    const { source } = await server({
      GETFILESTATUS: (response) => {
        refuse(response, "RetriableException");
        setTimeout(() => controller.abort(), 20);
      },
    });
    const error = await failureOf(readTsFile(source, { signal: controller.signal }));
    expect(error.code).toBe("ABORTED");
  });

  test.each<[string, Answer, RegExp]>([
    [
      "Kerberos",
      (response) => response.writeHead(401, { "www-authenticate": "Negotiate" }).end(),
      /asks for Kerberos.*`headers`.*HADOOP_USER_NAME/,
    ],
    ["a web page", (response) => response.end("<html>"), /not answer as WebHDFS.*HTTP port/],
    ["a plain 404", (response) => response.writeHead(404).end(), /not answer as WebHDFS/],
    [
      "a length that is no number",
      (response) => json(response, { FileStatus: { ...FILE, length: "1" } }),
      /not answer as WebHDFS/,
    ],
    [
      "a token in an exception",
      (response) => refuse(response, "InvalidToken", "bad ?delegation=SECRET\n\tat SECRET"),
      /InvalidToken \(bad \?delegation=\.\.\.\)\. Renew/,
    ],
  ])("%s is explained at once", async (_, answer, message) => {
    const { source, operations } = await server({ GETFILESTATUS: answer });
    expect(await messageOf(source)).toMatch(message);
    expect(operations).toHaveLength(1);
  });
});

describe("DataNodes", () => {
  test("get the token but not the user's headers", async () => {
    const dataNode = await server();
    const nameNode = await server({ OPEN: pointTo(dataNode.url) });
    await expectRows(nameNode.source, { headers: { Cookie: "hadoop.auth=1" } });
    expect(nameNode.requests[0].headers.cookie).toBe("hadoop.auth=1");
    expect(dataNode.requests[0].headers.cookie).toBeUndefined();
    expect(dataNode.requests[0].url).toContain("delegation=SECRET");
  });

  test("are found through the redirect of a server that ignores noredirect", async () => {
    const dataNode = await server();
    const { host } = await server({
      OPEN: (response, query) =>
        redirect(response, `${dataNode.url}/webhdfs/v1/%C3%A9?${query.toString()}`, 307),
    });
    await expectRows(`webhdfs://${host}/e\u0301`);
    expect(dataNode.requests[0].url).toMatch(/^\/webhdfs\/v1\/e%CC%81\?/);
  });

  test("one that fails is passed over", async () => {
    const [broken, sound] = [await server({ OPEN: hangUp }), await server()];
    const { source } = await server({
      OPEN: (response, query, count) => {
        const isExcluded = query.get("excludedatanodes") === "127.0.0.1";
        pointTo(isExcluded ? sound.url : broken.url)(response, query, count);
      },
    });
    await expectRows(source);
  });

  test("one that has a name is excluded by its address", async () => {
    const [broken, sound] = [await server({ OPEN: hangUp }), await server()];
    const { source } = await server({
      OPEN: (response, query, count) => {
        const isExcluded = query.get("excludedatanodes")?.split(",").includes("127.0.0.1");
        const origin = isExcluded ? sound.url : broken.url.replace("127.0.0.1", "localhost");
        pointTo(origin)(response, query, count);
      },
    });
    await expectRows(source);
  });

  test("one that is offered again is not tried again", async () => {
    const broken = await server({ OPEN: (response) => refuse(response, "IOException") });
    const sound = await server();
    const { source } = await server({
      OPEN: (response, query, count) =>
        pointTo(count < 3 ? broken.url : sound.url)(response, query, count),
    });
    await expectRows(source);
    expect(broken.operations).toEqual(["OPEN"]);
  });

  test("a write passes over one that is down, and names it if there is no other", async () => {
    const down = `http://127.0.0.1:${(await freePorts(1))[0]}`;
    const sound = await server({
      CREATE: (response) => response.req.resume().on("end", () => response.writeHead(201).end()),
    });
    async function create(second: string) {
      const { source } = await server({
        CREATE: (response, query, count) =>
          pointTo(query.has("excludedatanodes") ? second : down)(response, query, count),
      });
      return (await locate(source, resolveOptions())).backend.create("/draft", "/a.tsfile");
    }
    const file = await create(sound.url);
    await file.write(BYTES);
    await file.close();
    expect(sound.operations).toEqual(["CREATE"]);

    const error = await failureOf(create(down));
    expect(error.message).toContain(`DataNode at ${down}:`);
    expect(inspect(error, { depth: 9 })).not.toContain("SECRET");
  });

  test("one that cannot be reached is named, without the token", async () => {
    const broken = await server({ OPEN: hangUp });
    const { source } = await server({ OPEN: pointTo(broken.url) });
    const message = await messageOf(source);
    expect(message).toContain(`DataNode at ${broken.url}:`);
    expect(message).toContain("dfs.datanode.hostname");
  });

  test("too few bytes are an error", async () => {
    const { source } = await server({ OPEN: (response) => response.end(BYTES.subarray(0, 9)) });
    expect(await messageOf(source)).toMatch(/gave 9 bytes/);
  });
});

describe("listings", () => {
  const statuses = (...names: string[]) => ({
    FileStatuses: { FileStatus: names.map((pathSuffix) => ({ ...FILE, pathSuffix })) },
  });

  async function list(answers: Record<string, Answer>) {
    const { backend } = await locate((await server(answers)).source, resolveOptions());
    return (await backend.list("/")).map((entry) => entry.name);
  }

  test("a server without batches lists at once", async () => {
    const names = await list({ LISTSTATUS: (response) => json(response, statuses("a", "b")) });
    expect(names).toEqual(["a", "b"]);
  });

  test("batches that repeat are an error", async () => {
    const DirectoryListing = { partialListing: statuses("a"), remainingEntries: 1 };
    const listing = list({ LISTSTATUS_BATCH: (response) => json(response, { DirectoryListing }) });
    expect((await failureOf(listing)).message).toMatch(/makes no progress/);
  });

  test("a listing that breaks off is an error", async () => {
    const text = JSON.stringify(statuses("a", "b")).slice(0, -3);
    const listing = list({ LISTSTATUS: (response) => response.end(text) });
    expect((await failureOf(listing)).code).toBe("IO_ERROR");
  });
});

test("a DataNode's own failure sends us to another", async () => {
  const bad = await server({ OPEN: (response) => refuse(response, "IOException", "bad disk") });
  const good = await server();
  const { source } = await server({
    OPEN: (response, query, count) =>
      pointTo(query.has("excludedatanodes") ? good.url : bad.url)(response, query, count),
  });
  await expectRows(source);
});

test.each([
  [7, true],
  [8, false],
])("a rename whose reply is lost counts if its own file is there: %i", async (fileId, isDone) => {
  const { source } = await server({
    // Asked of the draft, then of the target, then of the draft again.
    GETFILESTATUS: (response, _, count) =>
      count < 2
        ? json(response, { FileStatus: count === 0 ? FILE : { ...FILE, fileId } })
        : refuse(response, "FileNotFoundException", "", 404),
    RENAME: (response, _, count) =>
      count === 0 ? response.destroy() : refuse(response, "FileNotFoundException", "", 404),
  });
  const { backend: store } = await locate(source, resolveOptions());
  expect(await store.rename("/draft", "/a.tsfile")).toBe(isDone);
});

test("a cache key and a reference stand for one version of a file", async () => {
  let status = FILE;
  const { source } = await server({
    GETFILESTATUS: (response) => json(response, { FileStatus: status }),
  });
  const listed = async () => (await listFiles(source, resolveOptions())).files[0];
  const keyOf = async (file) => (await file.open()).cacheKey;

  const reopened = reopenFile(describeFile(await listed()), resolveOptions());
  const key = await keyOf(await listed());
  expect(key).toContain(source);
  expect(await keyOf(reopened)).toBe(key);

  status = { ...FILE, modificationTime: Date.now() };
  expect(await keyOf(await listed())).toBeUndefined();
  await expect(reopened.open()).rejects.toThrow(/changed while it was being read/);
});
