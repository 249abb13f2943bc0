import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { serve } from "../../../../test/support/server.js";
import type { ReadOptions } from "../../src/index.js";
import { resolveOptions } from "../../src/read/read-settings.js";
import {
  refusal,
  request,
  type RequestOptions,
  retryAfter,
} from "../../src/storage/http/request.js";
import { withoutSecrets } from "../../src/storage/http/urls.js";
import { failureOf } from "../support.js";
import { type Handler, redirect, start, textOf } from "./support.js";
import fc from "fast-check";

const HEADERS = { Authorization: "Bearer SECRET", "X-Api-Key": "SECRET" };

function get(url: string, options: ReadOptions = {}, more: Partial<RequestOptions> = {}) {
  return request(url, { settings: resolveOptions(options), name: withoutSecrets(url), ...more });
}

function withSecrets(url: string) {
  return `${url.replace("//", "//user:SECRET@")}/file?signature=SECRET`;
}

describe("passing faults", () => {
  const FAULTS: Record<string, Handler> = {
    "a dropped connection": ({ socket }) => socket.destroy(),
    "a body cut short": ({ socket }, response) =>
      response.writeHead(200, { "content-length": 5 }).write("he", () => socket.destroy()),
    "a chunked body cut short": ({ socket }, response) =>
      response.write("he", () => socket.destroy()),
    "a body shorter than its range": (_, response) =>
      response.writeHead(206, { "content-range": "bytes 0-4/5" }).end("he"),
    "a length far beyond the body": ({ socket }, response) =>
      response.writeHead(200, { "content-length": 1e14 }).write("he", () => socket.destroy()),
    silence: () => {},
    "silence within the body": (_, response) => response.write("he"),
    "silence within a body of no stated length": ({ socket }) =>
      socket.write("HTTP/1.0 200 OK\r\n\r\nhe"),
  };
  for (const status of [408, 429, 500, 502, 503, 504]) {
    FAULTS[`HTTP ${status}`] = (_, response) => response.writeHead(status).end("busy");
  }

  test.each(Object.keys(FAULTS))("%s is retried", async (fault) => {
    const { url } = await start((request, response, count) =>
      count === 0 ? FAULTS[fault](request, response, count) : response.end("hello"),
    );
    const reply = await get(url, fault.startsWith("silence") ? { timeout: 200 } : {});
    expect([reply.status, textOf(reply.body)]).toEqual([200, "hello"]);
  });

  test("a fault that stays is named, without secrets", async () => {
    const { url, requests } = await start(({ socket }) => socket.destroy());
    const error = await failureOf(get(withSecrets(url), { headers: HEADERS }));
    expect(error.code).toBe("IO_ERROR");
    expect(error.message).toContain(`${url}/file: the connection ended before`);
    expect(inspect(error, { depth: null })).not.toContain("SECRET");
    expect(requests).toHaveLength(5);
  });

  test("lasting silence names the option", async () => {
    const { url } = await start(() => {});
    const { message } = await failureOf(get(url, { timeout: 20 }));
    expect(message).toMatch(/sent nothing for 20 ms \(tried 3 times\).*`timeout`/);
  });

  test("a slow reply is not silence", async () => {
    const { url } = await start(async (_, response) => {
      for (let i = 0; i < 30; i++) await sleep(20, response.write("x"));
      response.end();
    });
    expect((await get(url, { timeout: 300 }, { retry: false })).body).toHaveLength(30);
  });

  test("a closed port is named", async () => {
    const { url, close } = await serve(() => {});
    await close();
    const error = await failureOf(get(url, {}, { retry: false }));
    expect(error.message).toMatch(/refused the connection\. Check the host and the port/);
    expect(error.cause).toMatchObject({ code: "ECONNREFUSED" });
  });

  test.each([
    [503, { retry: false }],
    [403, {}],
    [501, {}],
  ])("HTTP %i with %o is handed back at once", async (status, more) => {
    const { url, requests } = await start((_, response) => response.writeHead(status).end("why"));
    const reply = await get(url, {}, more);
    expect([reply.status, textOf(reply.body), requests.length]).toEqual([status, "why", 1]);
  });

  test.each([
    ["2", 2000],
    ["86400", 10_000],
    ["Fri, 31 Dec 2999 23:59:59 GMT", 10_000],
    ["Fri, 31 Dec 1999 23:59:59 GMT", 0],
    ["soon", 0],
  ])("Retry-After: %s means %i ms", (value, wait) => {
    expect(retryAfter({ status: 503, url: "", header: () => value })).toBe(wait);
  });
});

describe("redirects", () => {
  test("keep the headers within the origin, and from any other", async () => {
    const other = await start((_, response) => redirect(response, `${home.url}/back`, 307));
    const home = await start((request, response, count) => {
      if (count === 2) response.end("hello");
      else redirect(response, count === 0 ? "/moved" : `${other.url}/away`);
    });
    const reply = await get(home.url, { headers: HEADERS }, { headers: { Range: "bytes=0-4" } });
    expect([reply.url, textOf(reply.body)]).toEqual([`${home.url}/back`, "hello"]);
    const keys = home.requests.map(({ headers }) => headers["x-api-key"]);
    expect(keys).toEqual(["SECRET", "SECRET", undefined]);
    expect(other.requests[0].rawHeaders.join()).not.toContain("SECRET");
    expect(other.requests[0].headers.range).toBe("bytes=0-4");
  });

  test("keep a URL's credentials from another origin, and say so", async () => {
    const other = await start((_, response) => response.writeHead(401).end());
    const home = await start((_, response) => redirect(response, `${other.url}/?token=SECRET`));
    const reply = await get(home.url.replace("//", "//j%C3%B6rg:p%40ss@"));
    const expected = `Basic ${Buffer.from("jörg:p@ss").toString("base64")}`;
    expect(home.requests[0].headers.authorization).toBe(expected);
    expect(other.requests[0].headers.authorization).toBeUndefined();
    expect(refusal(reply, "it").message).toContain(`were kept from ${other.url}. `);
  });

  test.each([
    ["/again", /redirected more than 10 times/],
    ["data:,SECRET", /not an HTTP URL/],
    ["http://[?SECRET", /not an HTTP URL/],
  ])("to %s fail", async (location, reason) => {
    const { url } = await start((_, response) => redirect(response, location));
    const error = await failureOf(get(url));
    expect(error.message).toMatch(reason);
    expect(inspect(error)).not.toContain("SECRET");
  });

  test("are handed back on request", async () => {
    const { url } = await start((_, response) => redirect(response, "/next", 307));
    const reply = await get(url, {}, { redirect: "manual" });
    expect([reply.status, reply.header("Location")]).toEqual([307, "/next"]);
  });

  test("carry a body along", async () => {
    const { url } = await start(async (request, response, count) => {
      const received = await buffer(request);
      if (count === 0) redirect(response, "/next", 307);
      else response.end(received);
    });
    const body = Uint8Array.from({ length: 700_000 }, (_, i) => i % 251);
    const reply = await get(url, {}, { method: "PUT", body });
    expect(Buffer.compare(reply.body, body)).toBe(0);
  });
});

describe("many requests", () => {
  test("go to one origin six at a time, over kept connections", async () => {
    const held: ServerResponse[] = [];
    const { url, requests } = await start((_, response, count) =>
      count < 6 ? held.push(response) : response.end(),
    );
    const replies = Promise.all(Array.from({ length: 40 }, () => get(url)));
    await vi.waitFor(() => expect(held).toHaveLength(6), 10_000);
    await sleep(50);
    expect(requests).toHaveLength(6);
    for (const response of held) response.end();
    expect(await replies).toHaveLength(40);
    expect(new Set(requests.map(({ socket }) => socket)).size).toBeLessThanOrEqual(12);
  });

  test("are cancelled while under way or in line, and give up their turns", async () => {
    const { url, requests } = await start(
      (request, response) => request.url === "/later" && response.end(),
    );
    const controller = new AbortController();
    const { signal } = controller;
    const failures = Array.from({ length: 20 }, () => failureOf(get(url, { signal })));
    await vi.waitFor(() => expect(requests).toHaveLength(6), 10_000);
    const closed = requests.map(({ socket }) => once(socket, "close"));
    controller.abort();
    for (const { code } of await Promise.all(failures)) expect(code).toBe("ABORTED");
    await Promise.all(closed);
    expect((await failureOf(get(url, { signal }))).code).toBe("ABORTED");
    expect((await get(`${url}/later`)).status).toBe(200);
    expect(requests).toHaveLength(7);
  });
});

describe("secrets", () => {
  test.each([
    ["https://user:SECRET@host:8443/a.tsfile?sig=SECRET#SECRET", "https://host:8443/a.tsfile"],
    ["webhdfs://user@host/a?delegation=SECRET", "webhdfs://host/a"],
    ["http://user:SE/CRET@host/a?SECRET", "http://host/a"],
    ["http://user:SE?CRET@host/a", "http://..."],
    ["http://bad host/a?mail=a@SECRET", "http://..."],
    ["http://host:port/a?SECRET", "http://host:port/a"],
  ])("%s is shown as %s", (url, shown) => {
    expect(withoutSecrets(url)).toBe(shown);
  });

  test("stay out of names, whatever surrounds them", () => {
    const noise = fc.string({ unit: fc.constantFrom(..."a1:/?#@%[ \\\n"), maxLength: 5 });
    const host = fc.constantFrom("host", "host:80", "bad host", "host:port", "[");
    const property = fc.property(noise, noise, noise, host, (a, b, c, name) => {
      const url = `https://user:SECRET${a.replaceAll("@", "")}@${name}/a?${b}SECRET${c}`;
      expect(withoutSecrets(url)).not.toMatch(/secret/i);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test("stay out of the error for a malformed URL", async () => {
    const error = await failureOf(get("http://user:SECRET@bad host/a?sig=SECRET"));
    expect(error.code).toBe("INVALID_OPTION");
    expect(inspect(error)).not.toContain("SECRET");
  });

  test.each([
    ["Authorization: SECRET", /plain object/],
    [new Headers({ a: "SECRET" }), /plain object/],
    [{ "Authorization: SECRET": "" }, /not a header's name/],
    [{ Authorization: "SECRET\r\nOther: 1" }, /Authorization one line/],
    [{ Authorization: "SECRET€" }, /Latin-1/],
    [{ Authorization: undefined }, /Authorization one line/],
    [{ Range: "SECRET" }, /cannot set Range/],
  ])("stay out of the error for bad headers (%#)", async (headers, reason) => {
    const error = await failureOf((async () => resolveOptions({ headers } as ReadOptions))());
    expect(error.code).toBe("INVALID_OPTION");
    expect(error.message).toMatch(reason);
    expect(inspect(error)).not.toContain("SECRET");
  });
});
