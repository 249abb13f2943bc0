import { Float32, Int32, Utf8 } from "apache-arrow";
import { expect, test } from "vitest";
import { tableChunks } from "../src/formats/table.js";
import { batchOf, dataOf, textOf } from "../../formats/test/batches.js";

const texts = (...values) => dataOf(values, new Utf8());
const ints = (...values) => dataOf(values, new Int32());
const linesOf = async (batches, width = Infinity) =>
  (await textOf(tableChunks(batches, width))).trimEnd().split("\n");

test("aligns by display width, shows types and escapes control characters", async () => {
  const batch = batchOf(
    ["name\n", texts("温度", "\x1b[2J", "null", "", null)],
    ["value", dataOf([2.2, -10, null, NaN, 0], new Float32())],
  );
  expect(await linesOf([batch])).toEqual([
    "name\\n       value",
    "string     float32",
    "─────────  ───────",
    "温度           2.2",
    "\\u001b[2J      -10",
    '"null"        null',
    '""             NaN',
    "null             0",
    "(5 rows)",
  ]);
});

test("shows the header of a result without rows", async () => {
  expect(await linesOf([batchOf(["a", ints()])])).toEqual(["    a", "int32", "─────", "(0 rows)"]);
});

test("folds paths and leaves out the columns that do not fit, saying so", async () => {
  const columns = Array.from({ length: 300 }, (_, i) => [`root.pump${i}.speed`, ints(i)]);
  expect((await linesOf([batchOf(...columns)], 30)).slice(0, 7)).toEqual([
    " root.   root.   root.",
    "pump0.  pump1.  pump2.",
    " speed   speed   speed  +297",
    " int32   int32   int32",
    "──────  ──────  ──────",
    "     0       1       2",
    "(1 row, 3 of 300 columns)",
  ]);
});

test("cuts long text only to fit a terminal", async () => {
  const batch = batchOf(["note", texts("x".repeat(100))], ["n", ints(1)]);
  expect((await linesOf([batch], 50)).slice(3, 5)).toEqual([
    `${"x".repeat(42)}…      1`,
    "(1 row, long text cut)",
  ]);
  expect((await linesOf([batch]))[3]).toContain("x".repeat(100));
});

test("repeats the header when a later number needs more room", async () => {
  const batches = [batchOf(["n", ints(...Array(1000).fill(1))]), batchOf(["n", ints(1234567)])];
  expect((await linesOf(batches)).slice(-7)).toEqual([
    "    1",
    "",
    "      n",
    "  int32",
    "───────",
    "1234567",
    "(1,001 rows)",
  ]);
});

test("prints rows before it asks for a second batch", async () => {
  let pulled = 0;
  function* batches() {
    while (pulled++ < 5) yield batchOf(["n", ints(...Array(1000).fill(7))]);
  }
  const chunks = tableChunks(batches(), 80);
  await chunks.next();
  expect((await chunks.next()).value).toContain("7\n");
  expect(pulled).toBe(1);
});
