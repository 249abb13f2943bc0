import fc from "fast-check";
import { expect, test } from "vitest";
import { checkPredicate } from "../../src/columns/filter/check.js";
import { evaluate } from "../../src/columns/filter/evaluate.js";
import { parsePredicate } from "../../src/columns/filter/parse.js";
import { mayMatch } from "../../src/columns/filter/prune.js";
import {
  columnsOf,
  requiredValues,
  requiresValue,
  substitute,
} from "../../src/columns/filter/simplify.js";
import { bind, columnOf, scalarOf, utf8 } from "./support.js";

// A naive model of SQL's three-valued logic, over few values so that equal ones are common.

const ints = [-(2 ** 31), -2, -1, 0, 1, 2, 2 ** 31 - 1];
const longs = [-(2n ** 63n), -(2n ** 32n), -1n, 0n, 1n, 2n ** 31n, 2n ** 32n - 1n, 2n ** 32n];
longs.push(2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n);
const doubles = [NaN, -Infinity, -1.5, -0, 0, 1, 1.2, 2 ** 24, 2 ** 53, 1e30, Infinity];
const finite = [...ints, ...longs, -(2n ** 63n) - 1n, 2n ** 63n, -1.5, 0.5, 1.2, 2 ** 24 + 1, 1e30];
const floating = [...finite, NaN, Infinity, -Infinity];

const oneOf = (values) => fc.constantFrom(...values);
const textOf = (units, maxLength) => fc.string({ unit: oneOf(units), maxLength });
const texts = textOf(["a", "a", "b", "é", "\uffee", "😀", "%", "'", "\\"], 3);
const patterns = textOf(["a", "b", "é", "😀", "%", "%", "_", "\\%", "\\\\"], 4);

const COLUMNS = [
  { name: "b", type: "BOOLEAN", cells: fc.boolean(), literals: fc.boolean() },
  { name: "i", type: "INT32", cells: oneOf(ints), literals: oneOf(finite) },
  { name: "l", type: "INT64", cells: oneOf(longs), literals: oneOf(finite) },
  { name: "time", type: "TIMESTAMP", cells: oneOf(longs), literals: oneOf(finite) },
  { name: "f", type: "FLOAT", cells: oneOf(doubles.map(Math.fround)), literals: oneOf(floating) },
  { name: "d", type: "DOUBLE", cells: oneOf(doubles), literals: oneOf(floating) },
  { name: "s", type: "STRING", cells: texts, literals: texts },
];

function order(type, cell, literal) {
  if (type === "STRING") return Buffer.compare(utf8(cell), utf8(literal));
  if (type === "FLOAT" || type === "DOUBLE") {
    const rounds =
      type === "FLOAT" && typeof literal === "number" && !Number.isSafeInteger(literal);
    literal = rounds ? Math.fround(literal) : Number(literal);
    if (Number.isNaN(cell)) return Number.isNaN(literal) ? 0 : 1;
    if (Number.isNaN(literal)) return -1;
  }
  // JavaScript compares a bigint with a number exactly.
  return Number(cell > literal) - Number(cell < literal);
}

const SIGNS = { "=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };
const not = (value) => (value === null ? null : !value);
const or = (values) => values.includes(true) || (values.includes(null) ? null : false);
const and = (values) => not(or(values.map(not)));

function like(text, pattern) {
  const wildcards = { "%": ".*", _: ".", "\\%": "%" };
  return new RegExp(`^${pattern.replace(/\\.|./gu, (s) => wildcards[s] ?? s)}$`, "u").test(text);
}

function truth(node, row) {
  if (node.op === "not") return not(truth(node.operand, row));
  if (node.op === "and") return and(node.operands.map((operand) => truth(operand, row)));
  if (node.op === "or") return or(node.operands.map((operand) => truth(operand, row)));
  if (node.op === "constant") return node.value;

  const position = COLUMNS.findIndex(({ name }) => name === node.column);
  const cell = row[position];
  const compare = (op, literal) =>
    cell === null || literal === null
      ? null
      : SIGNS[op].includes(order(COLUMNS[position].type, cell, literal));
  switch (node.op) {
    case "is null":
      return cell === null;
    case "is not null":
      return cell !== null;
    case "<=>":
      return compare("=", node.value) ?? cell === node.value;
    case "in":
      return or(node.values.map((value) => compare("=", value)));
    case "between":
      return and([compare(">=", node.low), compare("<=", node.high)]);
    case "like":
      return cell === null ? null : like(cell, node.pattern);
    default:
      return compare(node.op, node.value);
  }
}

function literalSql(value) {
  if (typeof value === "string") return `'${value.replaceAll("\\", "\\\\").replaceAll("'", "''")}'`;
  return typeof value === "number" && !Number.isFinite(value) ? `'${value}'` : String(value);
}

function sql(node) {
  switch (node.op) {
    case "constant":
      return String(node.value);
    case "not":
      return `not ${sql(node.operand)}`;
    case "and":
    case "or":
      return `(${node.operands.map(sql).join(` ${node.op} `)})`;
    case "is null":
    case "is not null":
      return `${node.column} ${node.op}`;
    case "in":
      return `${node.column} in (${node.values.map(literalSql).join(", ")})`;
    case "between":
      return `${node.column} between ${literalSql(node.low)} and ${literalSql(node.high)}`;
    default:
      return `${node.column} ${node.op} ${literalSql(node.pattern ?? node.value)}`;
  }
}

function leavesOf({ name, type, literals }) {
  const column = fc.constant(name);
  const value = fc.option(literals, { freq: 12 });
  const leaf = (ops, fields) => fc.record({ op: oneOf(ops), column, ...fields });
  return fc.oneof(
    { weight: 4, arbitrary: leaf([...Object.keys(SIGNS), "<=>"], { value }) },
    leaf(["in"], { values: fc.array(value, { minLength: 1, maxLength: 6 }) }),
    leaf(["between"], { low: value, high: value }),
    leaf(["is null", "is not null"], {}),
    { weight: type === "STRING" ? 4 : 0, arbitrary: leaf(["like"], { pattern: patterns }) },
  );
}

function treesOf(leaves, depth) {
  if (depth === 0) return leaves;
  const inner = treesOf(leaves, depth - 1);
  const operands = fc.array(inner, { minLength: 1, maxLength: 3 });
  return fc.oneof(
    leaves,
    fc.record({ op: fc.constant("not"), operand: inner }),
    fc.record({ op: oneOf(["and", "or"]), operands }),
  );
}

const constants = fc.record({ op: fc.constant("constant"), value: oneOf([true, false, null]) });
const trees = treesOf(fc.oneof(constants, ...COLUMNS.map(leavesOf)), 3);
const rows = fc.tuple(...COLUMNS.map(({ cells }) => fc.option(cells)));
const tables = fc.array(rows, { minLength: 4, maxLength: 10 });
const RUNS = { seed: 20, numRuns: 1500 };

function maskOf(condition, table, start = 0, end = table.length) {
  const cellsAt = (position) => table.map((row) => row[position]);
  const columnAt = (position) => columnOf(COLUMNS[position].type, cellsAt(position));
  return [...evaluate(condition, columnAt, start, end)];
}

test("text, and the tree it parses to, keep the rows that the model keeps", () => {
  fc.assert(
    fc.property(trees, tables, fc.nat(2), (tree, table, skipped) => {
      const end = table.length - skipped;
      const expected = table.slice(skipped, end).map((row) => Number(truth(tree, row) === true));
      const predicate = parsePredicate(sql(tree), 500);
      expect(checkPredicate(predicate, 500)).toEqual(predicate);
      expect(maskOf(bind(predicate, COLUMNS), table, skipped, end)).toEqual(expected);
    }),
    RUNS,
  );
});

test("substituting some of a row's values keeps its answer", () => {
  const positions = fc.subarray([...COLUMNS.keys()]);
  fc.assert(
    fc.property(trees, rows, positions, (tree, row, known) => {
      const valueAt = (column) => (known.includes(column) ? scalarOf(row[column]) : undefined);
      const rest = substitute(bind(sql(tree), COLUMNS), valueAt);
      expect(maskOf(rest, [row])).toEqual([Number(truth(tree, row) === true)]);
      expect(known.filter((column) => columnsOf(rest).has(column))).toEqual([]);
    }),
    RUNS,
  );
});

test.each(COLUMNS.map((column, position) => ({ ...column, position })))(
  "what a condition requires of $type holds in every matching row",
  ({ position, type }) => {
    const focused = treesOf(fc.oneof(leavesOf(COLUMNS[position]), leavesOf(COLUMNS[0])), 2);
    const plain = (value) => (type === "STRING" ? Buffer.from(value).toString() : value);
    fc.assert(
      fc.property(focused, tables, (tree, table) => {
        const condition = bind(sql(tree), COLUMNS);
        const values = requiredValues(condition, position);
        for (const row of table.filter((candidate) => truth(tree, candidate))) {
          const cell = row[position];
          if (values || requiresValue(condition, position)) expect(cell).not.toBeNull();
          if (values) expect(values.map((value) => order(type, cell, plain(value)))).toContain(0);
        }
      }),
      { ...RUNS, numRuns: 200 },
    );
  },
);

test.each(COLUMNS)("bounds of $type never hide a match, in any writer's order", (column) => {
  const { type } = column;
  const cells = column.cells.filter((cell) => !Number.isNaN(cell));
  const signed = (text) => utf8(text).map((byte) => byte ^ 0x80);
  const orders = [(a, b) => order(type, a, b)];
  if (type === "STRING") {
    orders.push((a, b) => Buffer.compare(signed(a), signed(b)));
    orders.push((a, b) => Number(a > b) - Number(a < b));
  }

  const pages = fc.array(cells, { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(leavesOf(column), fc.boolean(), pages, (leaf, negated, page) => {
      const condition = bind(`${negated ? "not" : ""} ${sql(leaf)}`, [column]);
      for (const part of condition.operands ?? [condition]) {
        if (part.kind === "constant") continue;
        if (!evaluate(part, () => columnOf(type, page), 0, page.length).includes(1)) continue;
        for (const sorted of orders.map((compare) => page.toSorted(compare).map(scalarOf))) {
          expect(mayMatch(part, { min: sorted[0], max: sorted.at(-1) })).toBe(true);
        }
      }
    }),
    { ...RUNS, numRuns: type === "STRING" ? 4000 : 400 },
  );
});
