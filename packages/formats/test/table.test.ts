import { expect, test } from "vitest";
import { FILE_FORMATS, FORMAT_NAMES, formatOfFile } from "../src/table.js";

test("no two formats claim an extension", () => {
  const extensions = FORMAT_NAMES.flatMap((name) => FILE_FORMATS[name].extensions);
  expect(new Set(extensions).size).toBe(extensions.length);
});

test.each([
  ["a.csv", "csv", {}],
  ["A.TSV", "csv", { delimiter: "\t" }],
  ["a.b/c.jsonl", "ndjson", {}],
  ["a.ipc", "arrow", {}],
  ["a.arrows", "arrow", { layout: "stream" }],
  ["https://example.com/a.parquet?next=b.csv", "parquet", {}],
  ["https://example.com/get.php?file=a.csv", "csv", {}],
])("%s is %s", (name, format, implied) => {
  expect(formatOfFile(name)).toEqual({ format, implied });
});

test.each(["a.tsfile", "a.csv/part", "csv", ""])("%j tells no format", (name) => {
  expect(formatOfFile(name)).toBeUndefined();
});
