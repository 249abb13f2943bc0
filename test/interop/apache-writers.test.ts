import { join } from "node:path";
import { readTsFile } from "@tsfile-js/core";
import { beforeAll, describe, expect, test } from "vitest";
import { randomDataset, type Cell, type Dataset, type Model } from "../generators/dataset.js";
import { writeWithCpp, writeWithJava } from "../generators/write-rows.js";
import { scratchFolder } from "../support/scratch.js";

const SEED = Number(process.env.TSFILE_SEED ?? 1);
const folder = scratchFolder();

// The C++ library's binding writes aligned chunks only as tables.
const FILES: { library: string; model: Model; write: typeof writeWithJava }[] = [
  { library: "Java", model: "tree", write: writeWithJava },
  { library: "Java", model: "aligned", write: writeWithJava },
  { library: "Java", model: "table", write: writeWithJava },
  { library: "C++", model: "tree", write: writeWithCpp },
  { library: "C++", model: "table", write: writeWithCpp },
];

/** The written rows in narrow or table form, each as time, device and fields. */
function writtenRows({ model, flushes }: Dataset): Cell[][] {
  const tablets = flushes.flat().toSorted((a, b) => a.device.localeCompare(b.device));
  return tablets.flatMap(({ target, rows }) => {
    if (model === "table") return rows.map(({ time, cells }) => [time, ...cells]);
    // In the tree model a row without a value does not exist.
    const filled = rows.filter(({ cells }) => cells.some((cell) => cell !== null));
    return filled.map(({ time, cells }) => [time, target, ...cells]);
  });
}

/** Arrow gives a date as milliseconds. */
function comparable(cell: unknown): unknown {
  if (cell instanceof Uint8Array) return `bytes ${cell.join()}`;
  return cell instanceof Date ? cell.getTime() : cell;
}

describe.each(FILES)(`$model data from $library, seed ${SEED}`, ({ library, model, write }) => {
  const file = join(folder, `${library}-${model}.tsfile`);
  const dataset = randomDataset(model, SEED);
  const rows = writtenRows(dataset);
  const tags = model === "table" ? [] : ["device_name"];
  const names = ["time", ...tags, ...dataset.columns.map(({ name }) => name)];

  async function expectRows(options: object, expected: Cell[][]) {
    const form = model === "table" ? "table" : "narrow";
    const table = await readTsFile(file, { form, ...options });
    expect(expected.length).toBeGreaterThan(100);
    expect(table.schema.fields.map(({ name }) => name)).toEqual(names);
    expect(table.numRows).toBe(expected.length);
    for (const [index, name] of names.entries()) {
      const actual = Array.from(table.getChild(name) ?? [], comparable);
      const written = expected.map((row) => comparable(row[index]));
      // Only the first difference, since a diff of whole columns takes minutes.
      const row = written.findIndex((cell, at) => !Object.is(cell, actual[at]));
      expect(actual[row], `${name}, row ${row}`).toBe(written[row]);
    }
  }

  beforeAll(() => write(file, dataset));

  test("every value is read as it was written", () => expectRows({}, rows));

  test("rows merge by time, then device", async () => {
    const byTime = rows.toSorted(([a], [b]) => Number((a as bigint) - (b as bigint)));
    await expectRows({ order: "time" }, byTime);
  });

  test("a time range cuts through pages and chunks", async () => {
    const times = rows.map(([time]) => time as bigint).sort((a, b) => Number(a - b));
    const [from, to] = [0.3, 0.7].map((share) => times[Math.floor(share * times.length)]);
    const inside = rows.filter(([time]) => (time as bigint) >= from && (time as bigint) < to);
    await expectRows({ from, to }, inside);
  });

  test("pruning by the writer's statistics loses no row", async () => {
    const [integer, float] = [names.indexOf("int32_rle"), names.indexOf("double_gorilla")];
    const matching = rows.filter((row) => Number(row[integer]) > 100 || Number(row[float]) < -5);
    await expectRows({ filter: "int32_rle > 100 or double_gorilla < -5" }, matching);
  });

  test("an offset and a limit count rows across flushes", async () => {
    await expectRows({ offset: 1234, limit: 2345 }, rows.slice(1234, 1234 + 2345));
  });
});
