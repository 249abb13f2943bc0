// Rows of every type for IoTDB's tests, and a way to compare them with the Python client's.
import * as arrow from "apache-arrow";
import fc from "fast-check";

const TEXTS = [
  "",
  "a",
  "ab",
  "null",
  "it's",
  '"q"',
  "50%",
  "a*",
  "a_b",
  "a\\b",
  "a\nb",
  "é",
  "😀",
  "\uffee",
  "\ufeffx",
];
const REALS = [0, -0, 1, 2.2, -7.5, 1e-40, 3e38, NaN, Infinity, -Infinity];
const LONGS = [0n, 5n, -5n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];

/** By name: the declaration, the Arrow type and the values to choose from. */
const FIELDS = /** @type {const} */ ({
  flag: ["BOOLEAN", new arrow.Bool(), [true, false]],
  i: ["INT32", new arrow.Int32(), [0, 1, -7, 2 ** 31 - 1, -(2 ** 31)]],
  l: ["INT64", new arrow.Int64(), LONGS],
  f: ["FLOAT", new arrow.Float32(), REALS],
  d: ["DOUBLE", new arrow.Float64(), [...REALS, 1e-300]],
  txt: ["TEXT", new arrow.Utf8(), TEXTS],
  s: ["STRING", new arrow.Utf8(), TEXTS],
  bin: ["BLOB", new arrow.Binary(), [[], [0], [127], [128, 0, 255]].map((b) => Uint8Array.from(b))],
  dt: [
    "DATE",
    new arrow.DateDay(),
    ["1969-12-31", "2024-02-29", "9999-12-31"].map((d) => new Date(d)),
  ],
  ts: ["TIMESTAMP", new arrow.Int64(), [0n, -1n, 1_700_000_000_000n]],
});

const declared = Object.entries(FIELDS).map(([name, [type]]) => `${name} ${type} FIELD`);
export const COLUMNS = `(site STRING TAG, unit STRING TAG, model STRING ATTRIBUTE, ${declared.join(", ")})`;

/**
 * A row for each time, in the order of `COLUMNS`. About a third of the values are null.
 * @param {bigint[]} times
 * @param {number} seed
 */
export function sampleRows(times, seed) {
  const pick = (/** @type {readonly unknown[]} */ values) =>
    fc.sample(fc.option(fc.constantFrom(...values), { freq: 3 }), {
      seed: seed++,
      numRuns: times.length,
      unbiased: true,
    });
  const texts = (/** @type {unknown[]} */ values) =>
    arrow.vectorFromArray(values, new arrow.Utf8());
  const [site, unit] = [pick(TEXTS), pick(["u1", "u2"])];
  const fields = Object.entries(FIELDS).map(([name, [, type, values]]) => [
    name,
    arrow.vectorFromArray(pick(values), type),
  ]);
  return new arrow.Table({
    time: arrow.makeVector(BigInt64Array.from(times)),
    site: arrow.vectorFromArray(site, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32())),
    unit: texts(unit),
    // An attribute belongs to the device.
    model: texts(site.map((name, row) => (unit[row] === "u1" ? name : null))),
    ...Object.fromEntries(fields),
  });
}

/**
 * @param {number} count
 * @param {bigint} start
 */
export function timesFrom(start, count, step = 1n) {
  return Array.from({ length: count }, (_, row) => start + BigInt(row) * step);
}

/**
 * A DOUBLE that equals the time, for tests that need many rows.
 * @param {number} start
 * @param {number} count
 */
export function bulkRows(start, count) {
  return new arrow.Table({
    time: arrow.makeVector(BigInt64Array.from(timesFrom(BigInt(start), count))),
    d: arrow.makeVector(Float64Array.from({ length: count }, (_, row) => start + row)),
  });
}

/**
 * A table's rows as client.py prints them, except that a float stays a number.
 * @param {arrow.Table} table
 */
export function cellsOf(table) {
  const columns = table.schema.fields.map(({ type }, index) => {
    const vector = /** @type {arrow.Vector} */ (table.getChildAt(index));
    return [...withMarks(vector)].map((value) => {
      if (value === null || arrow.DataType.isFloat(type)) return value;
      if (arrow.DataType.isBinary(type)) return Buffer.from(value).toString("hex");
      if (arrow.DataType.isDate(type)) return new Date(value).toISOString().slice(0, 10);
      return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
    });
  });
  return Array.from({ length: table.numRows }, (_, row) => columns.map((column) => column[row]));
}

/**
 * Gives text as bytes, since Arrow's getter drops a leading U+FEFF.
 * @param {arrow.Vector} vector
 * @returns {Iterable<any>}
 */
function withMarks({ data }) {
  return data.flatMap((part) => {
    if (part.dictionary) {
      const entries = [...withMarks(part.dictionary)];
      return Array.from({ length: part.length }, (_, row) =>
        part.getValid(row) ? entries[part.values[row]] : null,
      );
    }
    return [
      ...new arrow.Vector([
        arrow.DataType.isUtf8(part.type) ? part.clone(new arrow.Binary()) : part,
      ]),
    ];
  });
}

/**
 * The Python client's rows, with numbers for floats.
 * @param {(string | null)[][]} rows
 * @param {arrow.Schema} schema
 */
export function parseFloats(rows, { fields }) {
  const isFloat = fields.map(({ type }) => arrow.DataType.isFloat(type));
  return rows.map((row) =>
    row.map((text, i) =>
      isFloat[i] && text !== null ? Number(text.replace("inf", "Infinity")) : text,
    ),
  );
}
