import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { openRemoteFile } from "../../src/storage/http/remote-file.js";
import { failureOf } from "../support.js";
import { type Handler, redirect, sendFile, settingsWith, start } from "./support.js";

const BYTES = Uint8Array.from({ length: 300_000 }, (_, i) => (i * i + (i >> 8)) % 251);

async function open(handler: Handler, options = {}) {
  const { url, requests } = await start(handler);
  const { settings, warnings } = settingsWith(options);
  const source = await openRemoteFile({
    url: `${url}/a.tsfile`,
    name: `${url}/a.tsfile`,
    settings,
  });
  const read = async (from: number, to: number) => (await source.slice(from, to)) as Uint8Array;
  return { source, read, requests, warnings };
}

/** Reads the file in three parts at once, and compares them with its bytes. */
async function expectBytes(handler: Handler, bytes = BYTES, options = {}) {
  const file = await open(handler, options);
  expect(file.source.byteLength).toBe(bytes.length);
  const cuts = [0, 1, 2, 3].map((part) => Math.floor((part * bytes.length) / 3));
  const parts = await Promise.all([0, 1, 2].map((i) => file.read(cuts[i], cuts[i + 1])));
  expect(Buffer.concat(parts).equals(bytes)).toBe(true);
  return file;
}

function rangeOf({ headers }: IncomingMessage) {
  const [first, last] = headers.range?.match(/\d+/g)?.map(Number) ?? [];
  return { first, last: last ?? Infinity };
}

/** Answers as a server seems to when CORS hides its Content-Range. */
function sendUnlabelled(request: IncomingMessage, response: ServerResponse, bytes = BYTES) {
  const { first, last } = rangeOf(request);
  const part = bytes.subarray(first, last + 1);
  response.writeHead(206, { "content-length": part.length }).end(part);
}

describe("a file is read right", () => {
  test.each([1, 65_535, 65_536])("in one request if it has %i bytes", async (size) => {
    const bytes = BYTES.subarray(0, size);
    const { requests } = await expectBytes((q, r) => sendFile(q, r, bytes), bytes);
    expect(requests).toHaveLength(1);
  });

  test("if it is empty", async () => {
    const empty = new Uint8Array(0);
    await expectBytes((q, r) => sendFile(q, r, empty), empty);
  });

  test("with no HEAD, suffix range or encoding", async () => {
    const { requests, warnings } = await expectBytes((q, r) => sendFile(q, r, BYTES));
    expect(warnings).toEqual([]);
    for (const { method, headers } of requests) {
      expect([method, headers["accept-encoding"]]).toEqual(["GET", "identity"]);
      expect(headers.range).toMatch(/^bytes=\d+-\d+$/);
    }
  });

  test("in one download if Range is ignored", async () => {
    const { requests, warnings } = await expectBytes((_, response) => response.end(BYTES));
    expect([requests.length, warnings]).toEqual([1, ["WHOLE_DOWNLOAD"]]);
  });

  test("in one download if Range is ignored after the first time", async () => {
    const { requests, warnings } = await expectBytes((request, response, count) =>
      count === 0 ? sendFile(request, response, BYTES) : response.end(BYTES),
    );
    expect(requests.filter(({ headers }) => !headers.range)).toHaveLength(1);
    expect(warnings).toEqual(["WHOLE_DOWNLOAD"]);
  });

  test("if the server limits the size of a reply", async () => {
    await expectBytes((request, response) => {
      const { first, last } = rangeOf(request);
      request.headers.range = `bytes=${first}-${Math.min(last, first + 29_999)}`;
      sendFile(request, response, BYTES);
    });
  });

  test("if the server refuses a range that runs past the end", async () => {
    const bytes = BYTES.subarray(0, 500);
    await expectBytes((q, r) => (q.headers.range ? r.writeHead(416).end() : r.end(bytes)), bytes);
  });

  test.each([500, 65_536, 300_000])("without Content-Range, at %i bytes", async (size) => {
    const bytes = BYTES.subarray(0, size);
    const { warnings } = await expectBytes((q, r) => sendUnlabelled(q, r, bytes), bytes);
    expect(warnings).toEqual([]);
  });

  test("without Content-Range or HEAD", async () => {
    const { warnings } = await expectBytes((request, response) =>
      request.method === "HEAD" ? response.writeHead(405).end() : sendUnlabelled(request, response),
    );
    expect(warnings).toEqual([]);
  });

  test("in one download if nothing tells its size", async () => {
    const { warnings } = await expectBytes((request, response) => {
      const { first = 0, last } = rangeOf(request);
      response.writeHead(request.headers.range ? 206 : 200).end(BYTES.subarray(first, last + 1));
    });
    expect(warnings).toEqual(["WHOLE_DOWNLOAD"]);
  });

  test("from where a redirect led, without the user's headers", async () => {
    const store = await start((request, response) => sendFile(request, response, BYTES));
    const options = { headers: { "X-Key": "SECRET" } };
    const { requests } = await expectBytes((_, r) => redirect(r, store.url), BYTES, options);
    expect(requests.map(({ headers }) => headers["x-key"])).toEqual(["SECRET"]);
    expect(store.requests.map(({ headers }) => headers["x-key"])).toEqual(Array(4).fill(undefined));
  });

  test("if the URL that a redirect gave expires", async () => {
    const store = await start((request, response, count) =>
      count > 0 && request.url === "/?ticket=0"
        ? response.writeHead(403).end()
        : sendFile(request, response, BYTES),
    );
    await expectBytes((_, response, count) => redirect(response, `${store.url}/?ticket=${count}`));
  });

  test("if copies differ in their dates but not in their ETag", async () => {
    await expectBytes((request, response, count) => {
      const etag = count === 0 ? '"a"' : 'W/"a"';
      sendFile(request, response, BYTES, { etag, "last-modified": `day ${count}` });
    });
  });
});

describe("a reply is refused", () => {
  const ranged = (range: string, length: number) => (_: unknown, response: ServerResponse) =>
    response.writeHead(206, { "content-range": range }).end(BYTES.subarray(0, length));
  const marked = (headers: Record<string, string>) => (q: IncomingMessage, r: ServerResponse) =>
    sendFile(q, r, BYTES, headers);

  test.each<[string, Handler, RegExp]>([
    ["another start", ranged("bytes 0-99/300000", 100), /the Content-Range 0-99/],
    ["a later end", ranged("bytes 100000-100199/300000", 200), /Content-Range 100000-100199/],
    ["a malformed range", ranged("bytes 100099-100000/300000", 100), /malformed Content-Range/],
    ["too long a body", ranged("bytes 100000-100099/300000", 150), /too many bytes/],
    ["no body", (_, r) => r.writeHead(206).end(), /no bytes/],
    ["an encoding", marked({ "content-encoding": "gzip" }), /Content-Encoding gzip/],
    ["another ETag", marked({ etag: '"new"' }), /changed while.*ETag/],
    ["another date", marked({ "last-modified": "today" }), /changed while.*Last-Modified/],
    ["another size", ranged("bytes 100000-100099/300001", 100), /changed while.*now has 300001/],
    ["no such range", (q, r) => sendFile(q, r, BYTES.subarray(0, 9)), /changed while.*shorter/],
    ["another whole file", (_, r) => r.end(BYTES.subarray(1)), /changed while.*now has 299999/],
  ])("with %s", async (_, later, reason) => {
    const first = marked({ etag: '"old"', "last-modified": "yesterday" });
    const { read } = await open((q, r, count) => (count === 0 ? first(q, r) : later(q, r, count)));
    const error = await failureOf(read(100_000, 100_100));
    expect(error.code).toBe("IO_ERROR");
    expect(error.message).toMatch(reason);
  });

  test("if it shows that an untold size was too small", async () => {
    const { read } = await open((request, response, count) =>
      sendUnlabelled(request, response, count < 2 ? BYTES.subarray(0, 200_000) : BYTES),
    );
    expect((await failureOf(read(199_000, 200_000))).message).toMatch(/has become longer/);
  });

  test("if the whole file comes compressed", async () => {
    const opening = open((_, response) =>
      response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(BYTES)),
    );
    expect((await failureOf(opening)).message).toMatch(/Content-Encoding gzip/);
  });
});

test("closing drops the reads that are under way", async () => {
  const { source, read, requests } = await open((q, r, n) => n === 0 && sendFile(q, r, BYTES));
  const failure = failureOf(read(100_000, 200_000));
  await vi.waitFor(() => expect(requests).toHaveLength(2), 10_000);
  const closed = once(requests[1].socket, "close");
  source.close?.();
  expect((await failure).code).toBe("ABORTED");
  await closed;
});
