import fc from "fast-check";
import { expect, test } from "vitest";
import { inferSchema, type Literal, type Predicate, type ReadOptions } from "../../src/index.js";
import { bytesOf, CORPUS, readRows, type Row } from "../support.js";

const FILES: [string, ReadOptions][] = [
  ["v4-tree/java-2.4.0-plant", { form: "narrow" }],
  ["v4-tree/java-2.4.0-plant", { form: "wide" }],
  ["v4-tree/java-2.4.0-aligned-nulls", { form: "narrow" }],
  ["v4-tree/java-2.4.0-aligned-nulls", { form: "wide" }],
  ["v4-tree/java-2.4.0-aligned-missing-chunk", { form: "narrow" }],
  ["v4-tree/java-2.4.0-decimals", { form: "narrow" }],
  ["v4-tree/java-2.4.0-edge-floats", { form: "narrow" }],
  ["v4-tree/java-2.4.0-edge-integers", { form: "narrow" }],
  ["v4-tree/java-2.4.0-sentinels", { form: "narrow" }],
  ["v4-tree/java-2.4.0-times-negative", { form: "wide" }],
  ["legacy/java-0.8.1-plant", { form: "narrow" }],
  ["legacy/java-0.8.1-edge-integers", { form: "narrow" }],
  ["legacy/java-0.9.3-codecs-pages", { form: "narrow" }],
  ["legacy/java-0.9.3-sentinels", { form: "narrow" }],
  ["v2/java-0.10.0-late-column", { form: "delta-object" }],
  ["v4-table/java-2.4.0-table", {}],
  ["v4-table/java-2.4.0-table-null-tags", {}],
  ["v4-table/java-2.4.0-table-null-rows", {}],
  ["v4-table/java-2.4.0-table-edges", {}],
  ["cpp/cpp-2.5.0-edge-floats", { form: "narrow" }],
  ["cpp/cpp-2.5.0-table-edges", {}],
  ["cpp/cpp-2.1.5-table-pages-out-of-step", {}],
  ["iotdb-data/tree/", { form: "narrow" }],
  ["iotdb-data/tree/", { form: "wide" }],
  ["iotdb-data/table/", { table: "t1" }],
  ["datasets/partitions/", { form: "narrow", merge: true, order: "time" }],
];

/** Spark's order: NaN is the greatest, and text goes by its UTF-8 bytes. */
function compare(a, b) {
  if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : Number(a > b);
}

const OUTCOMES = { "=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

/** 1 for true, 0 for false and 0.5 for unknown. */
function truth(predicate, row: Row): number {
  const { op, operands, operand, column, value, values } = predicate;
  if (op === "and") return Math.min(...operands.map((part) => truth(part, row)));
  if (op === "or") return Math.max(...operands.map((part) => truth(part, row)));
  if (op === "not") return 1 - truth(operand, row);
  if (op === "is null") return Number(row[column] === null);
  if (row[column] === null) return 0.5;
  if (op === "in") return Number(values.some((one) => compare(row[column], one) === 0));
  return Number(OUTCOMES[op].includes(compare(row[column], value)));
}

/** Constants are values that occur, so that they fall on the edges of statistics. */
function predicates(rows: Row[], names: string[]) {
  const leaves = names.flatMap((column) => {
    const present = rows.map((row) => row[column] as Literal).filter((value) => value !== null);
    const isNull = fc.constant<Predicate>({ op: "is null", column });
    if (present.length === 0) return [isNull];
    const value = fc.nat(present.length - 1).map((index) => present[index]);
    const op = fc.constantFrom(...(Object.keys(OUTCOMES) as "="[]));
    const comparison = fc.record({ op, column: fc.constant(column), value });
    const list = fc.array(value, { minLength: 1, maxLength: 3 });
    return [isNull, comparison, comparison, list.map((values) => ({ op: "in", column, values }))];
  });
  return fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(...leaves),
      fc.record({ op: fc.constant("not"), operand: tie("tree") }),
      fc.record({ op: fc.constantFrom("and", "or"), operands: fc.tuple(tie("tree"), tie("tree")) }),
    ),
  })).tree as fc.Arbitrary<Predicate>;
}

test.each(FILES)("pruning changes no answer: %s %o", async (name, base) => {
  const source = name.endsWith("/") ? CORPUS + name : bytesOf(name);
  const all = await readRows(source, base);
  const { fields } = await inferSchema(source, base);
  const testable = fields.filter(({ metadata }) => !/DATE|BLOB/.test(metadata.get("tsfile.type")));
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const time = fc.nat(all.length - 1).map((index) => all[index].time as bigint);
  const options = fc.record({
    filter: fc.option(
      predicates(
        all,
        testable.map((field) => field.name),
      ),
      { nil: undefined },
    ),
    times: fc.tuple(maybe(time), maybe(time)).filter(([from, to]) => !(from > to)),
    columns: fc.shuffledSubarray(
      fields.map((field) => field.name),
      { maxLength: 3 },
    ),
    order: fc.constantFrom(base.order ?? "device", "time"),
    offset: maybe(fc.nat(20)),
    limit: maybe(fc.nat(200)),
  });

  const property = fc.asyncProperty(options, async ({ times: [from, to], ...rest }) => {
    const { filter, columns, order, offset = 0, limit = Infinity } = rest;
    const expected = all
      .filter((row) => !(row.time < from) && !(row.time >= to))
      .filter((row) => !filter || truth(filter, row) === 1)
      .sort((a, b) => (order === "time" ? compare(a.time, b.time) : 0))
      .slice(offset, offset + limit)
      .map((row) => Object.fromEntries(columns.map((column) => [column, row[column]])));
    expect(await readRows(source, { ...base, ...rest, from, to })).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) });
});
