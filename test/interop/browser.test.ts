import { readFileSync, writeFileSync } from "node:fs";
import type { OutgoingHttpHeaders, RequestListener } from "node:http";
import { basename, join } from "node:path";
import { build, type Metafile } from "esbuild";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { writeWithJava } from "../generators/write-rows.js";
import { dumpWithJava } from "../oracle/oracle.js";
import { launchChromium } from "../support/chromium.js";
import { corpusCases, expectedRows, sourcePath } from "../support/corpus.js";
import { firstDifference } from "../support/ndjson.js";
import { EXAMPLE, ROOT } from "../support/paths.js";
import { scratchFolder } from "../support/scratch.js";
import { sendFile, serve } from "../support/server.js";

interface Outcome {
  ndjson?: string;
  error?: object;
  warnings: string[];
}

/** Defined by browser-page.js. */
declare function readChosenFile(options: object): Promise<Outcome>;
declare function readSource(url: string, options: object): Promise<Outcome>;
declare function rewrite(bytes: number[], options: object): Promise<number[]>;

const PAGE = `<!doctype html><input type="file"><script type="module" src="/browser-page.js"></script>`;
const RARE_CODECS = [/zstddec/, /xz-decompress/, /fflate/, /rare\.generated/];

const written = scratchFolder();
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

describe("Chromium, from a server of another origin", () => {
  const DEVICES = 40;
  const FLUSHES = 4;
  const FLUSH_ROWS = 5000;
  const SERIES = { form: "wide", devices: ["root.a.d23"], measurements: ["b"] };
  const CORS = { "access-control-allow-origin": "*", "access-control-allow-headers": "*" };
  const EXPOSED = { ...CORS, "access-control-expose-headers": "Content-Range, ETag" };

  const valueAt = (device: number, time: number) => device * 100_000 + time / 4;
  const expected = Array.from(
    { length: FLUSHES * FLUSH_ROWS },
    (_, time) => `{"time":${time},"root.a.d23.b":${valueAt(23, time)}}\n`,
  ).join("");
  const path = join(scratchFolder(), "large.tsfile");
  let large: Buffer;

  function tabletOf(device: number, flush: number) {
    const rows = Array.from({ length: FLUSH_ROWS }, (_, row) => {
      const time = flush * FLUSH_ROWS + row;
      return { time: BigInt(time), cells: [-time, valueAt(device, time)] };
    });
    return { target: `root.a.d${device}`, device: `root.a.d${device}`, rows };
  }

  beforeAll(async () => {
    const column = {
      category: "FIELD",
      type: "DOUBLE",
      encoding: "PLAIN",
      compressor: "UNCOMPRESSED",
    } as const;
    await writeWithJava(path, {
      model: "tree",
      columns: ["a", "b"].map((name) => ({ name, ...column })),
      flushes: Array.from({ length: FLUSHES }, (_, flush) =>
        Array.from({ length: DEVICES }, (_, device) => tabletOf(device, flush)),
      ),
    });
    large = readFileSync(path);
  });

  async function serveForTest(listener: RequestListener) {
    const { url, close } = await serve(listener);
    onTestFinished(close);
    return `${url}/large.tsfile`;
  }

  /** Counts the bytes it sends, and keeps the headers it gets. */
  async function serveLarge(headersOf: (count: number) => OutgoingHttpHeaders) {
    const traffic = { bytes: 0, headers: [] as string[] };
    const url = await serveForTest((request, response) => {
      const headers = headersOf(traffic.headers.push(request.rawHeaders.join()) - 1);
      if (request.method === "OPTIONS") response.writeHead(204, headers).end();
      else if (request.url?.includes(".mods")) response.writeHead(404, headers).end();
      else traffic.bytes += sendFile(request, response, large, headers);
    });
    return { url, traffic };
  }

  async function readSeries(url: string, options: object = {}) {
    if (!browser || !server) throw new Error("The browser has not started.");
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(server.url);
    const given = { url, options: { ...SERIES, ...options } };
    return page.evaluate((each) => readSource(each.url, each.options), given);
  }

  async function expectSeries(url: string, options?: object) {
    const { error, warnings, ndjson = "" } = await readSeries(url, options);
    expect([error, warnings]).toEqual([undefined, []]);
    expect(firstDifference(expected, ndjson, [])).toBeUndefined();
  }

  test.each([
    ["exposes", EXPOSED],
    ["hides", CORS],
  ])("fetches under a twentieth of a file if CORS %s Content-Range", async (_, headers) => {
    const { url, traffic } = await serveLarge(() => headers);
    await expectSeries(url);
    expect(large.length).toBeGreaterThan(10_000_000);
    expect(traffic.bytes).toBeGreaterThan(8 * FLUSHES * FLUSH_ROWS);
    expect(traffic.bytes / large.length).toBeLessThan(0.05);
  });

  test("sends the user's headers, but not past a redirect", async () => {
    const store = await serveLarge(() => EXPOSED);
    const keys = new Set();
    const url = await serveForTest((request, response) => {
      keys.add(request.headers["x-key"]);
      const location = new URL(request.url ?? "", store.url).href;
      response.writeHead(request.method === "OPTIONS" ? 204 : 302, { ...CORS, location }).end();
    });
    await expectSeries(url, { headers: { "X-Key": "SECRET" } });
    expect(keys).toContain("SECRET");
    expect(store.traffic.headers.join()).not.toContain("SECRET");
  });

  test("notices a file that changes", async () => {
    const { url } = await serveLarge((count) => ({ ...EXPOSED, etag: `"${count}"` }));
    const message = expect.stringContaining("changed while it was being read");
    expect((await readSeries(url)).error).toMatchObject({ code: "IO_ERROR", message });
  });

  test("names CORS when the server lacks it", async () => {
    const { url } = await serveLarge(() => ({}));
    const { error } = await readSeries(`${url}?signature=SECRET`);
    expect(error).toMatchObject({ code: "IO_ERROR", message: expect.stringContaining("by CORS") });
    expect(JSON.stringify(error)).not.toContain("SECRET");
  });
});

test.each(["LZ4", "GZIP", "ZSTD"])(
  "a page writes a file with %s that Java reads",
  async (compression) => {
    if (!browser || !server) throw new Error("The browser has not started.");
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(server.url);
    const given = { bytes: [...readFileSync(EXAMPLE)], options: { compression } };
    const bytes = await page.evaluate(({ bytes, options }) => rewrite(bytes, options), given);

    const file = join(written, `${compression}.tsfile`);
    writeFileSync(file, Uint8Array.from(bytes));
    expect(await dumpWithJava(file, "readings")).toBe(await dumpWithJava(EXAMPLE, "readings"));
  },
);
