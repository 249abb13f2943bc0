// What we write, as Apache's Java and C++ libraries and a real IoTDB read it.
import { join } from "node:path";
import { type WriteOptions, writeTsFile } from "@tsfile-js/core";
import {
  openDestination,
  resolveWriteOptions,
  writeToDestination,
} from "@tsfile-js/core/internal/write";
import { tableFromArrays } from "apache-arrow";
import { beforeAll, describe, expect, test } from "vitest";
import { type Cell, ENCODINGS } from "../generators/dataset.js";
import * as generated from "../generators/points.js";
import type { Form, Points, Row } from "../generators/points.js";
import { dumpWithCpp, dumpWithJava, filterWithJava } from "../oracle/oracle.js";
import { runWithJavaClient } from "../services/iotdb/sql.js";
import { scratchFolder } from "../support/scratch.js";
import { iotdbService } from "../support/services.js";

interface Case {
  readonly name: string;
  readonly form: Form;
  readonly points: Points;
  readonly options: WriteOptions;
}

const SEED = Number(process.env.TSFILE_SEED ?? 1);
const iotdb = await iotdbService();
const folder = scratchFolder();
const BROAD = generated.broadPoints(SEED);
const LONG = generated.longPoints(SEED);

const FORM_OPTIONS: Record<Form, WriteOptions> = {
  wide: {},
  narrow: {},
  "delta-object": {},
  unfolded: { deltaObjectName: "root.db.site.unit" },
  table: { table: "readings", tags: ["site", "unit"] },
};

const TREE_FORMS = ["wide", "narrow", "delta-object", "unfolded"] as const;
const FORM_CASES: Case[] = [
  { name: "table", form: "table", points: BROAD, options: {} },
  ...TREE_FORMS.flatMap((form, i) =>
    ([3, 4] as const).map((version) => {
      const aligned = (i + version) % 2 === 0;
      const name = `${form}, version ${version}, ${aligned ? "" : "not "}aligned`;
      return { name, form, points: BROAD, options: { version, aligned } };
    }),
  ),
];

const CODECS = [
  ["PLAIN", "UNCOMPRESSED"],
  ["DICTIONARY", "LZ4"],
  ["RLE", "SNAPPY"],
  ["TS_2DIFF", "GZIP"],
  ["GORILLA", "ZSTD"],
  ["ZIGZAG", "LZ4"],
  ["CHIMP", "SNAPPY"],
] as const;

/** The encoding for every type that takes it without loss, in both libraries. */
function encodingsOf(encoding: string): WriteOptions["encodings"] {
  const withoutZigzag = ENCODINGS.INT64.filter((name) => name !== "ZIGZAG");
  const allowed = {
    ...ENCODINGS,
    DATE: withoutZigzag,
    TIMESTAMP: withoutZigzag,
  };
  const types = Object.entries(allowed).filter(([, names]) => names.includes(encoding));
  return Object.fromEntries(types.map(([type]) => [type, encoding]));
}

/** These cases are slow, so in a quick run the codecs take turns in the two forms. */
function formsOf(codec: number) {
  const forms = ["narrow", "table"] as const;
  return process.env.TSFILE_QUICK ? [forms[(codec + SEED) % 2]] : forms;
}

const CODEC_CASES = CODECS.flatMap(([encoding, compression], i) =>
  formsOf(i).map((form): Case => {
    const aligned = form === "table" || i % 3 === 1;
    const name = `${form}, ${encoding}, ${compression}, ${aligned ? "" : "not "}aligned`;
    return {
      name,
      form,
      points: LONG,
      options: { encodings: encodingsOf(encoding), compression, aligned },
    };
  }),
);

/** Only the first difference, since a diff of all the points takes minutes. */
function expectPoints(points: Points, ndjson: string, test?: (row: Row) => boolean) {
  const [expected, found] = [
    generated.expectedPoints(points, test),
    generated.foundPoints(points, ndjson),
  ];
  const at = expected.findIndex((line, i) => line !== found[i]);
  expect(expected.length).toBeGreaterThan(100);
  expect(found[at]).toBe(expected[at]);
  expect(found.length).toBe(expected.length);
}

/** For tree data, the Python binding ends a BLOB at its first zero byte. */
function withBlobsCut({ types, rows }: Points): Points {
  const cut = (cell: Cell) =>
    cell instanceof Uint8Array && cell.includes(0) ? cell.subarray(0, cell.indexOf(0)) : cell;
  return {
    types,
    rows: rows.map((row) => ({
      ...row,
      cells: { ...row.cells, v_blob: cut(row.cells.v_blob ?? null) },
    })),
  };
}

const CASES = [...FORM_CASES, ...CODEC_CASES].map((item, i) => ({ ...item, database: `case${i}` }));

describe.each(CASES)(`$name, seed ${SEED}`, ({ form, points, options, database }) => {
  const file = join(folder, `${database}.tsfile`);
  const isTable = form === "table";
  const isLong = points === LONG;
  const inRange = ({ time }: Row) => time >= 50_000n && time <= 120_000n;

  beforeAll(async () => {
    const table = generated.tableOf(points, form, database);
    const settings = resolveWriteOptions({ ...FORM_OPTIONS[form], ...options });
    // A small buffer gives long series several chunks.
    const bufferBytes = isLong ? 12e6 : settings.bufferBytes;
    await writeToDestination(table, await openDestination(file), { ...settings, bufferBytes });
  });

  test("Java reads every point", async () => {
    expectPoints(points, await dumpWithJava(file, isTable ? "readings" : undefined));
  });

  // The C++ library refuses version 3.
  if (options.version !== 3) {
    test("C++ reads every point, and those in a time range", async () => {
      const seen = isTable ? points : withBlobsCut(points);
      expectPoints(seen, await dumpWithCpp(file));
      if (isLong) expectPoints(seen, await dumpWithCpp(file, [50_000n, 120_000n]), inRange);
    });
  }

  if (isLong && !isTable) {
    test("Java's filters, which skip pages by their statistics, find every match", async () => {
      const rows = points.rows.filter(({ labels }) => labels[1] === "a");
      const series = ["v_int32", "v_int64", "v_float", "v_double", "v_string"].flatMap((name) => {
        const values = rows.flatMap(({ cells }) => (cells[name] as number | null) ?? []);
        const sorted = values.sort((a, b) => Number(a > b) - Number(a < b));
        const bounds =
          name === "v_string"
            ? ["ok"]
            : [0.1, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
        return bounds.map((bound) => ({ name, bound }));
      });
      const device = `root.${database}.site.a`;
      const found = await filterWithJava(
        file,
        series.map(({ name, bound }) => [device, name, points.types[name], String(bound)]),
      );
      const expected = series.map(({ name, bound }) =>
        rows.flatMap(({ time, cells }) =>
          cells[name] !== null && cells[name] > bound ? Number(time) : [],
        ),
      );
      expect(expected.flat().length).toBeGreaterThan(1000);
      expect(JSON.stringify(found) === JSON.stringify(expected)).toBe(true);
    });
  }

  test("IoTDB loads it, and filters and aggregates by its statistics", async () => {
    const from = isTable ? `${database}.readings` : `root.${database}.**`;
    const each = isTable ? "" : " align by device";
    const lowest = isTable
      ? "min(v_int32) as low, max(v_int32) as high"
      : "min_value(v_int32) as low, max_value(v_int32) as high";
    const [all, some, totals] = await runWithJavaClient(iotdb, isTable ? "table" : "tree", [
      isTable ? `load '${file}' with ('database-name'='${database}')` : `load '${file}'`,
      `select * from ${from}${each}`,
      `select * from ${from} where v_int32 > 1${each}`,
      `select count(v_int32) as n, ${lowest} from ${from}${each}`,
    ]);
    expectPoints(points, all);
    expectPoints(points, some, ({ cells }) => Number(cells.v_int32) > 1);

    const parts = totals
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const values = points.rows.flatMap(({ cells }) => (cells.v_int32 as number) ?? []);
    expect(parts.reduce((sum, { n }) => sum + Number(n), 0)).toBe(values.length);
    expect(Math.min(...parts.map(({ low }) => low))).toBe(Math.min(...values));
    expect(Math.max(...parts.map(({ high }) => high))).toBe(Math.max(...values));
  });
});

test("names that Java's parser would reject are quoted so that it finds them", async () => {
  const names = [
    "a-b",
    "größe",
    "12",
    "1e3",
    "1d",
    "a b",
    "a`b",
    "`x.y`",
    "`plain`",
    "a:b",
    "*",
    "🔥",
  ];
  const columns = Object.fromEntries(
    names.map((name) => [`root.odd.${name}.${name}`, Int32Array.of(7)]),
  );
  const file = join(folder, "names.tsfile");
  await writeTsFile(tableFromArrays({ time: BigInt64Array.of(5n), ...columns }), file, {
    onWarning: () => {},
  });

  const rows = (await dumpWithJava(file))
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const series = rows.map((row): Parameters<typeof filterWithJava>[1][number] => {
    return [row.device_name, Object.keys(row).find((name) => row[name] === 7) ?? "", "INT32", "0"];
  });
  expect(await filterWithJava(file, series)).toEqual(names.map(() => [5]));
});

test.each(["RLE", "TS_2DIFF"] as const)(
  "lossy %s rounds as Java does, and so do its statistics",
  async (encoding) => {
    const values = [1.004, -2.345678, 0.996, 1234.5];
    const table = tableFromArrays({
      time: BigInt64Array.of(1n, 2n, 3n, 4n),
      f: Float32Array.from(values),
      d: Float64Array.from(values),
    });
    const file = join(folder, `lossy-${encoding}.tsfile`);
    const encodings = { FLOAT: encoding, DOUBLE: encoding };
    await writeTsFile(table, file, { device: "root.a.b", encodings, onWarning: () => {} });
    // C++ has no RLE for floats.
    for (const dump of encoding === "RLE" ? [dumpWithJava] : [dumpWithJava, dumpWithCpp]) {
      const rows = (await dump(file))
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      expect(rows.map(({ d }) => d)).toEqual([1, -2.35, 1, 1234.5]);
      expect(rows.map(({ f }) => Math.fround(f))).toEqual([1, -2.35, 1, 1234.5].map(Math.fround));
    }
    expect(await filterWithJava(file, [["root.a.b", "d", "DOUBLE", "-2.348"]])).toEqual([
      [1, 3, 4],
    ]);
  },
);

test("Java and C++ read null tags, rows without values, and a table without rows", async () => {
  const table = tableFromArrays({
    time: BigInt64Array.of(1n, 1n, 1n, 1n),
    a: [null, null, "x", ""],
    b: [null, "y", null, "null"],
    v: ["p", null, "q", null],
  });
  const file = join(folder, "nulls.tsfile");
  await writeTsFile(table, file, { tags: ["a", "b"] });
  const expected = table.toArray().map((row) => JSON.stringify({ ...row.toJSON(), time: 1 }));
  for (const ndjson of [await dumpWithJava(file, "nulls"), await dumpWithCpp(file)]) {
    const rows = ndjson
      .trim()
      .split("\n")
      .map((line) => JSON.stringify(JSON.parse(line)));
    expect(rows.sort()).toEqual(expected.sort());
  }

  await writeTsFile(table.slice(0, 0), file, { tags: ["a", "b"], overwrite: true });
  expect(await dumpWithJava(file, "nulls")).toBe("");
  expect(await dumpWithCpp(file)).toBe("");
});

test("Java reads the encodings that C++ lacks", async () => {
  const file = join(folder, "lacking.tsfile");
  const encodings = { BOOLEAN: "RLE", DATE: "ZIGZAG", TIMESTAMP: "ZIGZAG" } as const;
  await writeTsFile(generated.tableOf(LONG, "narrow", "lacking"), file, { encodings });
  expectPoints(LONG, await dumpWithJava(file));
});
