import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { COMMAND, EXAMPLE } from "../support/paths.js";
import { attempt, run } from "../support/processes.js";
import { runPython } from "../support/python.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const pyarrow = (...args: string[]) =>
  runPython(join(import.meta.dirname, "../generators/arrow_files.py"), args);
const tsfile = (...args: string[]) => run(process.execPath, [COMMAND, ...args]);

beforeAll(async () => void (await pyarrow("write", folder)));

const CODECS = ["snappy", "zstd", "gzip", "lz4", "brotli", "int96"];
const FILES = [
  ...CODECS.map((codec) => `${codec}.parquet`),
  ...["lz4.feather", "zstd.feather", "uncompressed.feather", "stream.arrows"],
];

test.each(FILES)("pyarrow's %s comes back the same through a TsFile", async (name) => {
  await tsfile("convert", at(name), at(`${name}.tsfile`));
  const back = at(`${name}.back${name.endsWith("parquet") ? ".parquet" : ".arrow"}`);
  await tsfile("convert", at(`${name}.tsfile`), back);
  expect(await pyarrow("compare", at("snappy.parquet"), back)).toBe("70000 []\n");
});

test.each(["snappy", "nested"])(
  "%s.parquet keeps its values through Arrow and Parquet",
  async (name) => {
    await tsfile("convert", at(`${name}.parquet`), at(`${name}-2.arrow`));
    await tsfile("convert", at(`${name}-2.arrow`), at(`${name}-3.parquet`));
    expect(await pyarrow("compare", at(`${name}.parquet`), at(`${name}-3.parquet`))).toMatch(
      "70000",
    );
  },
);

test("pyarrow sees the tags in what cat writes", async () => {
  for (const name of ["cat.arrow", "cat.parquet"]) await tsfile("cat", EXAMPLE, "-o", at(name));
  expect(await pyarrow("compare", at("cat.arrow"), at("cat.parquet"))).toBe(
    "4275 ['site', 'device']\n",
  );
});

test.each(["snappy.parquet", "lz4.feather", "stream.arrows"])(
  "half of %s is an error",
  async (name) => {
    const bytes = readFileSync(at(name));
    writeFileSync(at(`half-${name}`), bytes.subarray(0, bytes.length / 2));
    const { status, stderr } = await attempt(process.execPath, [
      COMMAND,
      "convert",
      at(`half-${name}`),
      at("half.csv"),
    ]);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`half-${name} is damaged`)]);
  },
);
