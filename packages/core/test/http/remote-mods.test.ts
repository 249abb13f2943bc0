import { describe, expect, test } from "vitest";
import { locate } from "../../src/storage/schemes.js";
import { bytesOf, failureOf } from "../support.js";
import { type Handler, sendFile, settingsWith, start, textOf } from "./support.js";

const IOTDB_NAME = "1700000000000-1-0-0.tsfile";
const LINE = "DELETION,root.a.b.c,100,1,2\n";

async function readMods(name: string, handler: Handler, options = {}) {
  const { url, requests } = await start(handler);
  const { settings, warnings } = settingsWith(options);
  const { backend, path } = await locate(`${url}/${name}?key=SECRET`, settings);
  const mods = await backend.readMods(path);
  return { url, mods, requests, warnings };
}

describe("deletions beside a file", () => {
  test.each([1, 1000])("are found, with %i lines", async (lines) => {
    const text = LINE.repeat(lines);
    const { url, mods } = await readMods("a.tsfile", (request, response) => {
      if (request.url === "/a.tsfile.mods?key=SECRET") {
        sendFile(request, response, Buffer.from(text), { "content-type": "text/html" });
      } else if (request.url === "/a.tsfile.mods2?key=SECRET") {
        response.end(`\x01${text}`);
      } else {
        response.writeHead(404).end();
      }
    });
    expect(mods.map(({ name, format, bytes }) => [name, format, textOf(bytes)])).toEqual([
      [`${url}/a.tsfile.mods`, "mods", text],
      [`${url}/a.tsfile.mods2`, "mods2", `\x01${text}`],
    ]);
  });

  test("are found after a passing fault", async () => {
    const { mods } = await readMods("a.tsfile", (_, response, count) =>
      response.writeHead(count < 2 ? 503 : 200).end(LINE),
    );
    expect(mods).toHaveLength(2);
  });

  const tsfile = bytesOf("examples/f4");
  test.each<[string, Handler]>([
    ["404", (_, response) => response.writeHead(404).end()],
    ["410", (_, response) => response.writeHead(410).end()],
    ["an empty file", (request, response) => sendFile(request, response, new Uint8Array(0))],
    ["a page", (_, response) => response.end("\ufeff\n<!doctype html>")],
    ["a bare page", (_, r) => r.writeHead(200, { "content-type": "text/html" }).end("Sorry")],
    ["the TsFile", (request, response) => sendFile(request, response, tsfile)],
    ["a TsFile that never ends", (_, response) => response.write(tsfile)],
  ])("are absent if the server answers with %s", async (_, handler) => {
    const { mods, warnings } = await readMods(IOTDB_NAME, handler);
    expect([mods, warnings]).toEqual([[], []]);
  });

  test.each([
    ["a.tsfile", []],
    [IOTDB_NAME, ["MODS_UNKNOWN"]],
  ])("that are refused for %s warn %j with assumeNoMods", async (name, expected) => {
    const refusing: Handler = (_, response) => response.writeHead(403).end();
    const { mods, warnings } = await readMods(name, refusing, { assumeNoMods: true });
    expect([mods, warnings]).toEqual([[], expected]);
  });

  test("that can be read are applied with assumeNoMods too", async () => {
    const { mods } = await readMods("a.tsfile", (_, r) => r.end(LINE), { assumeNoMods: true });
    expect(mods).toHaveLength(2);
  });

  test.each([400, 401, 403, 501, 503])("are an error if the server answers %i", async (status) => {
    const error = await failureOf(readMods("a.tsfile", (_, r) => r.writeHead(status).end()));
    expect(error.message).toMatch(/Cannot tell whether rows .* were deleted.*assumeNoMods/);
    expect(error.message).toContain(`HTTP ${status}`);
    expect(error.message).not.toContain("SECRET");
  });

  test("that break off after their start are an error", async () => {
    const bytes = Buffer.from(LINE.repeat(1000));
    const reading = readMods("a.tsfile", (request, response) =>
      request.headers.range ? sendFile(request, response, bytes) : response.writeHead(403).end(),
    );
    expect((await failureOf(reading)).message).toMatch(/a\.tsfile\.mods.*HTTP 403/);
  });
});
