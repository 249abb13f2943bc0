import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, type Metafile } from "esbuild";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchChromium } from "../support/chromium.js";
import { corpusCases, expectedRows, sourcePath } from "../support/corpus.js";
import { firstDifference } from "../support/ndjson.js";
import { EXAMPLE, ROOT } from "../support/paths.js";
import { serve } from "../support/server.js";

/** Defined by browser-page.js. */
declare function readChosenFile(options: object): Promise<{ ndjson?: string; error?: object }>;

const PAGE = `<!doctype html><input type="file"><script type="module" src="/browser-page.js"></script>`;
const RARE_CODECS = [/zstddec/, /xz-decompress/, /fflate/, /rare\.generated/];

const scripts = new Map<string, string>();
let outputs: Metafile["outputs"];
let browser: Browser | undefined;
let server: Awaited<ReturnType<typeof serve>> | undefined;

beforeAll(async () => {
  // With nothing marked external, esbuild fails on any import of a Node built-in.
  const bundle = await build({
    entryPoints: [join(import.meta.dirname, "browser-page.js")],
    absWorkingDir: ROOT,
    outdir: "bundle",
    platform: "browser",
    format: "esm",
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    write: false,
  });
  outputs = bundle.metafile.outputs;
  for (const { path, text } of bundle.outputFiles) scripts.set(`/${basename(path)}`, text);

  server = await serve(({ url = "" }, response) => {
    const script = scripts.get(url);
    if (script) response.writeHead(200, { "content-type": "text/javascript" }).end(script);
    else if (url === "/") response.writeHead(200, { "content-type": "text/html" }).end(PAGE);
    else response.writeHead(404).end();
  });
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

/** Reads a file in a new tab, and tells which source modules the tab fetched to do so. */
async function readInBrowser(buffer: Buffer, options: object = {}) {
  if (!browser || !server) throw new Error("The browser has not started.");
  const page = await browser.newPage();
  const modules: string[] = [];
  page.on("request", (request) => {
    const output = outputs[`bundle${new URL(request.url()).pathname}`];
    modules.push(...Object.keys(output?.inputs ?? {}));
  });
  try {
    await page.goto(server.url);
    const file = { name: "chosen.tsfile", mimeType: "application/octet-stream", buffer };
    await page.setInputFiles("input", file);
    const result = await page.evaluate((given) => readChosenFile(given), options);
    return { ndjson: "", ...result, modules: modules.join("\n") };
  } finally {
    await page.close();
  }
}

async function expectCase(name: string, options: object) {
  const item = corpusCases().find((other) => other.name === name);
  if (!item) throw new Error(`The corpus has no case ${name}.`);
  const { error, ndjson, modules } = await readInBrowser(readFileSync(sourcePath(item)), options);
  expect(error).toBeUndefined();
  expect(firstDifference(expectedRows(item), ndjson, item.float32)).toBeUndefined();
  return modules;
}

describe("the bundle", () => {
  test("imports nothing from outside itself", () => {
    const imports = Object.values(outputs).flatMap((output) => output.imports);
    expect(imports.filter(({ external }) => external)).toEqual([]);
  });

  test("fetches no rare codec for a file with the usual ones", async () => {
    const { error, modules } = await readInBrowser(readFileSync(EXAMPLE));
    expect(error).toBeUndefined();
    expect(modules).toMatch(/packages\/core\/dist/);
    for (const codec of RARE_CODECS) expect(modules).not.toMatch(codec);
  });

  test("fetches the rare codecs for files that need them", async () => {
    const compressors = await expectCase("java-2.4.0-compressors", { form: "narrow" });
    const encodings = await expectCase("java-2.4.0-codecs-pages", { form: "narrow" });
    for (const codec of RARE_CODECS) expect(compressors + encodings).toMatch(codec);
  });
});

describe("Chromium", () => {
  test.each([
    ["java-2.4.0-codecs-aligned", { form: "narrow" }],
    ["java-2.4.0-edge-text", { form: "narrow" }],
    ["java-2.4.0-plant-wide", {}],
    ["java-2.4.0-table", {}],
    ["java-0.11.4-regular", { form: "narrow" }],
    ["cpp-2.5.0-compressors", { form: "narrow" }],
    ["cpp-2.5.0-compressor-lzo", { form: "narrow" }],
    ["cpp-2.5.0-table-camel", {}],
  ])("reads %s from a Blob", async (name, options) => {
    await expectCase(name, options);
  });

  test("applies a filter", async () => {
    const example = readFileSync(EXAMPLE);
    const all = await readInBrowser(example);
    const expected = all.ndjson.split(/(?<=\n)/).filter((line) => {
      const { site, temperature } = JSON.parse(line);
      return site === "hamburg" && temperature > 60;
    });
    const some = await readInBrowser(example, { filter: "site = 'hamburg' and temperature > 60" });
    expect(expected.length).toBeGreaterThan(5);
    expect(some.ndjson).toBe(expected.join(""));
  });

  test.each([
    ["NOT_A_TSFILE", Buffer.from("time,temperature\n1,20.5\n2,20.6\n")],
    ["UNSEALED", readFileSync(EXAMPLE).subarray(0, 20_000)],
  ])("refuses a bad file with %s", async (code, bytes) => {
    const { error } = await readInBrowser(bytes);
    const message = expect.stringContaining("chosen.tsfile");
    expect(error).toEqual({ name: "TsFileError", code, message });
  });
});
