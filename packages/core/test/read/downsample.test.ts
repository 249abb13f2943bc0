import fc from "fast-check";
import { expect, test } from "vitest";
import { inferSchema, type ReadOptions, readTsFile } from "../../src/index.js";
import { bytesOf, CORPUS, counting, fixture, readRows, type Row } from "../support.js";

const CASES: [string, ReadOptions][] = [
  [fixture("v4-tree/java-2.4.0-plant"), { form: "narrow" }],
  [fixture("v4-tree/java-2.4.0-plant"), { form: "wide" }],
  [fixture("v4-tree/java-2.4.0-plant"), { form: "narrow", filter: "dagake > 10 or koruno < 0" }],
  [fixture("v4-tree/java-2.4.0-plant"), { filter: "`root.fulize.salaga.d2.dagake` is null" }],
  [
    fixture("v4-tree/java-2.4.0-codecs-pages"),
    { form: "narrow", measurements: ["double_*", "int32_*"] },
  ],
  [fixture("v4-tree/java-2.4.0-codecs-aligned"), { measurements: ["float_*", "int64_*", "bool*"] }],
  [fixture("v4-tree/java-2.4.0-aligned-nulls"), { form: "narrow" }],
  [fixture("v4-tree/java-2.4.0-sentinels"), { form: "narrow" }],
  [fixture("v4-tree/java-2.4.0-edge-floats"), { form: "narrow" }],
  [fixture("v4-tree/java-2.4.0-times-negative"), {}],
  [fixture("v4-tree/java-2.4.0-times-nanoseconds"), {}],
  [fixture("v4-table/java-2.4.0-table"), {}],
  [fixture("cpp/cpp-2.1.5-table-pages-out-of-step"), {}],
  [fixture("legacy/java-0.8.1-codecs-pages"), { form: "narrow" }],
  [fixture("legacy/java-0.9.3-sentinels"), { form: "narrow" }],
  [`${CORPUS}iotdb-data/tree`, { form: "narrow" }],
];

function isBelow(a, b) {
  const isBytes = typeof a === "string" || a instanceof Uint8Array;
  return isBytes ? Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0 : a < b;
}

function bruteForce(all: Row[], tags: string[], fields: string[], count: number, from, to) {
  const rows = all.filter(({ time }) => !(time < from) && !(time >= to));
  const withPoints = rows.filter((row) => fields.some((name) => row[name] !== null));
  const times = BigInt64Array.from(withPoints, ({ time }) => time as bigint).sort();
  const start = from ?? times[0];
  const end = to ?? (times.at(-1) ?? 0n) + 1n;

  const kept = new Map<Row, Row>();
  for (const name of fields) {
    const buckets = new Map<string, Row[]>();
    for (const row of withPoints.filter((one) => one[name] !== null)) {
      const bucket = (((row.time as bigint) - start) * BigInt(count)) / (end - start);
      const key = JSON.stringify([String(bucket), tags.map((tag) => row[tag])]);
      buckets.set(key, buckets.get(key) ?? []);
      buckets.get(key).push(row);
    }
    for (const points of buckets.values()) {
      const picks = [points[0], points.at(-1)];
      const real = points.filter((row) => !Number.isNaN(row[name]));
      if (real.length > 0) {
        picks.push(real.reduce((low, row) => (isBelow(row[name], low[name]) ? row : low)));
        picks.push(real.reduce((high, row) => (isBelow(high[name], row[name]) ? row : high)));
      }
      for (const row of picks) {
        const empty = { ...row, ...Object.fromEntries(fields.map((field) => [field, null])) };
        kept.set(row, { ...(kept.get(row) ?? empty), [name]: row[name] });
      }
    }
  }
  return rows.flatMap((row) => kept.get(row) ?? []);
}

test.each(CASES.map((item, i) => [i, ...item]))(
  "case %i agrees with brute force",
  async (_, source, base) => {
    const all = await readRows(source, base);
    const { fields } = await inferSchema(source, base);
    const [tags, values] = ["TAG", "FIELD"].map((category) =>
      fields
        .filter(({ metadata }) => metadata.get("category") === category)
        .map(({ name }) => name),
    );
    const time = fc.option(
      fc.nat(all.length - 1).map((index) => all[index].time as bigint),
      { nil: undefined, freq: 2 },
    );
    const count = fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 300 }));
    const property = fc.asyncProperty(count, time, time, async (downsample, from, to) => {
      fc.pre(!(from > to));
      const expected = bruteForce(all, tags, values, downsample, from, to);
      expect(await readRows(source, { ...base, downsample, from, to })).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 15) });
  },
);

test("a projection keeps the same rows", async () => {
  const options = { form: "narrow", downsample: 3 } as const;
  const all = await readRows(fixture("v4-tree/java-2.4.0-plant"), options);
  expect(
    await readRows(fixture("v4-tree/java-2.4.0-plant"), {
      ...options,
      columns: ["time", "koruno"],
    }),
  ).toEqual(all.map(({ time, koruno }) => ({ time, koruno })));
});

test("chunks that statistics rule out are not read", async () => {
  const options = { devices: "device_1", measurements: "sensor_1" };
  const [all, few] = [counting(bytesOf("examples/f4")), counting(bytesOf("examples/f4"))];
  await readTsFile(all, options);
  const table = await readTsFile(few, { ...options, downsample: 1 });
  expect([...table.getChildAt(1)]).toEqual([0, 399_999]);
  expect(few.read).toBeLessThan(0.75 * all.read);
});
