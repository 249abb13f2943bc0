import * as arrow from "apache-arrow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodingsOf, isLossy } from "../../src/tsfile/codecs/encoders.js";
import { inferSchema, readTsFile } from "../../src/index.js";
import { verifyTsFile } from "../../src/inspect/verify.js";
import { fixture, fixturesOf, readRows, rowsOf } from "../support.js";
import { DOUBLE, INT, LONG, tableOf, TEXT, write } from "./support.js";

const long = fc.oneof(
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.constantFrom(-(2n ** 63n), 2n ** 63n - 1n, 0n),
);
const text = fc
  .string({ unit: "grapheme", maxLength: 4 })
  .filter((value) => !value.startsWith("\uFEFF"));

const TYPES = {
  BLOB: [new arrow.Binary(), fc.uint8Array({ maxLength: 5 })],
  BOOLEAN: [new arrow.Bool(), fc.boolean()],
  DATE: [
    new arrow.DateDay(),
    fc.integer({ min: -354_285, max: 2_932_896 }).map((day) => day * 86_400_000),
  ],
  DOUBLE: [DOUBLE, fc.oneof(fc.double(), fc.constantFrom(NaN, -0, Infinity))],
  FLOAT: [new arrow.Float32(), fc.oneof(fc.float(), fc.constantFrom(NaN, -0, -Infinity))],
  INT32: [INT, fc.oneof(fc.integer(), fc.constantFrom(-(2 ** 31), 2 ** 31 - 1))],
  INT64: [LONG, long],
  STRING: [TEXT, text],
  TEXT: [TEXT, text],
  TIMESTAMP: [LONG, long],
} as const;
const NAMES = Object.keys(TYPES);

const time = fc.oneof(
  fc.bigInt(-6n, 6n),
  fc.bigInt(1_700_000_000_000_000_000n, 1_700_000_000_000_000_009n),
  long,
);
const cells = fc.record(
  Object.fromEntries(NAMES.map((type) => [type, fc.option(TYPES[type][1], { freq: 2 })])),
);
const rows = fc.array(fc.record({ time, device: fc.constantFrom("a", "b", "c"), cells }), {
  minLength: 1,
  maxLength: 80,
  size: "max",
});
const codecs = fc.record({
  compression: fc.constantFrom("UNCOMPRESSED", "SNAPPY", "GZIP", "LZ4", "ZSTD"),
  encodings: fc.record(
    Object.fromEntries(
      NAMES.map((type) => [
        type,
        fc.constantFrom(...encodingsOf(type).filter((name) => !isLossy(type, name))),
      ]),
    ),
  ),
});

const FORMS = {
  table: { label: "device", prefix: "", options: { tags: ["device"] } },
  narrow: { label: "device_name", prefix: "root.x.", options: { form: "narrow" } },
  "delta-object": { label: "delta_object", prefix: "root.x.", options: { form: "delta-object" } },
  unfolded: { label: "unit", prefix: "", options: { deltaObjectName: "root.unit" } },
  wide: { label: "device_name", prefix: "root.x.", options: { form: "wide" } },
};

function inputOf(given, form) {
  const { label, prefix } = FORMS[form];
  const column = (type, pick) => [TYPES[type][0], given.map(pick), { "tsfile.type": type }];
  const fields =
    form === "wide"
      ? ["a", "b", "c"].flatMap((device) =>
          NAMES.map((type) => [
            `${prefix}${device}.v${type}`.toLowerCase(),
            column(type, (row) => (row.device === device ? row.cells[type] : null)),
          ]),
        )
      : [
          [label, [TEXT, given.map(({ device }) => prefix + device)]],
          ...NAMES.map((type) => [
            `v${type}`.toLowerCase(),
            column(type, (row) => row.cells[type]),
          ]),
        ];
  return tableOf({ time: [LONG, given.map((row) => row.time)], ...Object.fromEntries(fields) });
}

/** Device by device in the order of time, where a later value wins and a null replaces nothing. */
function modelOf(given, form) {
  const { label, prefix } = FORMS[form];
  const merged = new Map();
  let replaced = 0;
  for (const { time, device, cells } of given) {
    const row = merged.get(`${device} ${time}`) ?? { time, [label]: prefix + device };
    for (const [type, value] of Object.entries(cells).filter(([, cell]) => cell !== null)) {
      replaced += Number(`v${type}`.toLowerCase() in row);
      row[`v${type}`.toLowerCase()] = value;
    }
    merged.set(`${device} ${time}`, row);
  }
  const kept = [...merged.values()].filter(
    (row) => form === "table" || Object.keys(row).length > 2,
  );
  kept.sort((a, b) => a[label].localeCompare(b[label]) || (a.time < b.time ? -1 : 1));
  return { kept, replaced };
}

const withoutNulls = (row) =>
  Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== null));

test.each(Object.keys(FORMS))(
  "rows of the %s form in any order come back merged and exact",
  async (form) => {
    const tree = fc.record({ version: fc.constantFrom(3, 4), aligned: fc.boolean() });
    const property = fc.asyncProperty(
      rows,
      codecs,
      form === "table" ? fc.constant({}) : tree,
      fc.constantFrom(undefined, 1, 4000),
      async (given, chosen, layout, bufferBytes) => {
        const { kept, replaced } = modelOf(given, form);
        fc.pre(kept.length > 0);
        const { options } = FORMS[form];
        const summary = await write(
          inputOf(given, form),
          { ...options, ...chosen, ...layout },
          bufferBytes,
        );

        const reading = form === "unfolded" ? options : { form: form === "wide" ? "narrow" : form };
        expect((await readRows(summary.bytes, reading)).map(withoutNulls)).toEqual(kept);
        expect(summary).toMatchObject({
          rows: form === "wide" ? new Set(kept.map(({ time }) => time)).size : kept.length,
          replaced,
          byteLength: summary.bytes.length,
        });
        expect(summary.warnings.some((line) => line.startsWith("VALUES_REPLACED"))).toBe(
          replaced > 0,
        );
        expect((await verifyTsFile(summary.bytes)).problems).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 60 });
  },
);

test.each([true, false])(
  "long sparse columns and long texts cross pages (aligned: %s)",
  async (aligned) => {
    const count = 35_000;
    const each = (cell) => Array.from({ length: count }, (_, row) => cell(row));
    const table = tableOf({
      time: [LONG, each((row) => BigInt(3 * row - 50_000))],
      "root.a.late": [INT, each((row) => (row > 22_000 ? row : null))],
      "root.a.nan": [DOUBLE, each((row) => (row === 31_000 ? NaN : row / 7))],
      "root.a.text": [TEXT, each((row) => (row % 5000 === 7 ? "x".repeat(300_000) + row : null))],
    });
    const { bytes } = await write(table, { aligned });
    expect(await readRows(bytes)).toEqual(rowsOf(table));
    expect((await verifyTsFile(bytes)).problems).toEqual([]);
    expect(await readRows(bytes, { filter: "`root.a.late` > 34990" })).toHaveLength(9);
  },
);

test.each(fixturesOf("v3", "v4-tree"))(
  "%s is the same after a trip through the writer",
  async (name) => {
    const options = { emptyColumns: false, onWarning: () => {} };
    const table = await readTsFile(fixture(name), { ...options, form: "wide" });
    if (table.numRows === 0) return expect(table.numCols).toBeGreaterThan(0);
    const { bytes, warnings } = await write(table);
    const valuesOf = (all) => all.map((row) => Object.values(row).map(String).sort());
    const again = await readRows(bytes, options);
    // A respelled name moves its column.
    if (warnings.length > 0) expect(valuesOf(again)).toEqual(valuesOf(rowsOf(table)));
    else
      expect([again, (await inferSchema(bytes, options)).fields]).toEqual([
        rowsOf(table),
        table.schema.fields,
      ]);
  },
);
