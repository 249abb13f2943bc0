// What worker threads and caches rely on: blocking reads, cache keys and references to files.
import { appendFileSync, copyFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { describeFile, reopenFile } from "../../src/read/files/reference.js";
import { resolveOptions } from "../../src/read/read-settings.js";
import { Input } from "../../src/storage/input.js";
import { start } from "../http/support.js";
import { folderWith, list, textOf } from "./support.js";

const CHANGED = /while it was being read/;

afterEach(() => vi.useRealTimers());

function letFilesAge() {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 10_000 });
}

async function openFirst(source, options?) {
  return (await list(source, options)).files[0].open();
}

async function inputOf(source) {
  const context = { signal: undefined, bytesRead: 0 };
  return { input: new Input(await openFirst(source), context), context };
}

async function serve(headers: Record<string, string>, bodies: Record<string, string>) {
  const { url } = await start((request, response) => {
    const body = bodies[request.url.split("?")[0]];
    response.writeHead(body === undefined ? 404 : 200, headers).end(body);
  });
  return url;
}

describe("readNow", () => {
  test.each([
    ["a local file", () => folderWith({ a: "0123456789" })],
    ["bytes", () => new TextEncoder().encode("0123456789")],
  ])("fills the start of a buffer from %s", async (_, source) => {
    const { input, context } = await inputOf(source());
    const into = new TextEncoder().encode(".....");
    expect([input.canReadNow, input.readNow(2, 5, into)]).toEqual([true, true]);
    input.checkUnchanged();
    expect([textOf(into), context.bytesRead]).toEqual(["234..", 3]);
    expect(() => input.readNow(8, 11, into)).toThrow(/outside the file/);
  });

  test("is declined by a Blob", async () => {
    const { input } = await inputOf(new Blob(["0123"]));
    expect([input.canReadNow, input.readNow(0, 1, new Uint8Array(1))]).toEqual([false, false]);
  });

  test("leaves a rewrite to checkUnchanged, but reports missing bytes itself", async () => {
    const root = folderWith({ a: "0123456789" });
    const { input } = await inputOf(root);
    writeFileSync(`${root}/a`, "abcdef");
    expect(input.readNow(0, 4, new Uint8Array(4))).toBe(true);
    expect(() => input.checkUnchanged()).toThrow(CHANGED);
    expect(() => input.readNow(4, 8, new Uint8Array(4))).toThrow(/was cut short/);
  });
});

test("an old file that becomes longer before its first read is not cut at its old size", async () => {
  const root = folderWith({ a: "0123456789" });
  letFilesAge();
  const { files } = await list(root);
  writeFileSync(`${root}/a`, "longer than it was");
  const source = await files[0].open();
  expect(() => source.slice(0, 4)).toThrow(CHANGED);
});

describe("a cache key", () => {
  test("is given to a local file once it is old, and differs after a change", async () => {
    const root = folderWith({ a: "0123" });
    expect((await openFirst(root)).cacheKey).toBeUndefined();
    letFilesAge();
    const { cacheKey } = await openFirst(root);
    expect(cacheKey).toContain(`${root}/a`);
    expect((await openFirst(root)).cacheKey).toBe(cacheKey);
    appendFileSync(`${root}/a`, "4");
    expect((await openFirst(root)).cacheKey).not.toBe(cacheKey);
  });

  test("depends on a URL's query and headers without showing them", async () => {
    const url = await serve({ etag: '"1"' }, { "/a": "0123" });
    const keyOf = async (query, token) =>
      (await openFirst(`${url}/a?${query}`, { headers: { token } })).cacheKey;
    const key = await keyOf("SECRET", "SECRET");
    expect(key).not.toContain("SECRET");
    expect(await keyOf("SECRET", "SECRET")).toBe(key);
    expect(await keyOf("other", "SECRET")).not.toBe(key);
    expect(await keyOf("SECRET", "other")).not.toBe(key);
  });

  test.each([
    ["no ETag", () => ({})],
    ["a weak ETag", () => ({ etag: 'W/"1"' })],
    ["a new date", () => ({ etag: '"1"', "last-modified": new Date().toUTCString() })],
  ])("is not given to a URL with %s", async (_, headers) => {
    const url = await serve(headers(), { "/a": "0123" });
    expect((await openFirst(`${url}/a`)).cacheKey).toBeUndefined();
  });
});

describe("a reference", () => {
  async function reopened(source, options = {}) {
    const [file] = (await list(source)).files;
    await file.open();
    await file.readMods();
    const reference = JSON.parse(JSON.stringify(describeFile(file)));
    return reopenFile(reference, { ...resolveOptions(), ...options });
  }

  test("opens a file whose name looks like a glob, with its partitions and deletions", async () => {
    const root = folderWith({ "day=3/[a].tsfile": "0123", "day=3/[a].tsfile.mods": "gone" });
    const file = await reopened(root);
    expect(file.partitionValues).toEqual(["3"]);
    expect(textOf(await (await file.open()).slice(0, 4))).toBe("0123");
    expect((await file.readMods()).map(({ bytes }) => textOf(bytes))).toEqual(["gone"]);
  });

  test.each([
    ["grown", (path) => appendFileSync(path, "more")],
    ["removed", (path) => rmSync(path)],
  ])("fails if the file or its deletions were %s", async (_, change) => {
    const root = folderWith({ a: "0123", "a.mods": "gone" });
    const file = await reopened(`${root}/a`);
    change(`${root}/a`);
    change(`${root}/a.mods`);
    await expect(file.open()).rejects.toThrow(CHANGED);
    await expect(file.readMods()).rejects.toThrow(CHANGED);
  });

  test("accepts a copy only on another machine", async () => {
    const root = folderWith({ a: "0123" });
    const [here, there] = [await reopened(root), await reopened(root, { mayBeCopy: true })];
    copyFileSync(`${root}/a`, `${root}/b`);
    renameSync(`${root}/b`, `${root}/a`);
    await expect(here.open()).rejects.toThrow(CHANGED);
    expect((await there.open()).byteLength).toBe(4);
  });

  test("keeps to one version of a URL and its deletions", async () => {
    const bodies = { "/a": "0123", "/a.mods": "gone" };
    const file = await reopened(`${await serve({}, bodies)}/a`);
    expect([(await file.open()).byteLength, (await file.readMods()).length]).toEqual([4, 1]);
    Object.assign(bodies, { "/a": "abcd", "/a.mods": "more" });
    await expect(file.open()).rejects.toThrow(CHANGED);
    await expect(file.readMods()).rejects.toThrow(CHANGED);
  });

  test("is not given for bytes", async () => {
    expect(describeFile((await list(new Uint8Array(4))).files[0])).toBeUndefined();
  });
});
