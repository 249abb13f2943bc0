import { expect, test } from "vitest";
import { FALSE, TRUE } from "../../src/columns/filter/condition.js";
import { mayMatch } from "../../src/columns/filter/prune.js";
import {
  allOf,
  anyOf,
  requiredValues,
  requiresValue,
  substitute,
} from "../../src/columns/filter/simplify.js";
import { bind, failure, kept, scalarOf, utf8 } from "./support.js";

const f = Math.fround;

test.each([
  ["FLOAT", [f(1.2), f(1.3)], "x > 1.2", [f(1.3)]],
  ["FLOAT", [2 ** 24], "x < 16777217", [2 ** 24]],
  ["FLOAT", [1, Infinity], "x > 1e39", [Infinity]],
  ["DOUBLE", [1, NaN, Infinity], "x > 'Infinity'", [NaN]],
  ["INT32", [1, 2], "x = '1'", [1]],
  ["INT32", [1, 2], { op: "<", column: "x", value: NaN }, [1, 2]],
  ["INT32", [1, null], { op: "not", operand: { op: "in", column: "x", values: [] } }, [1, null]],
  ["BOOLEAN", [true, false, null], "not x", [false]],
  ["TIMESTAMP", [999n, 1000n], "x >= '1970-01-01T00:00:01'", [1000n]],
  ["TIMESTAMP", [0n, 1n], "x >= timestamp '1970-01-01 00:00:00.0001'", [1n]],
  ["TIMESTAMP", [-1n, 0n], "x < '1969-12-31 23:59:59.9999'", [-1n]],
  ["DATE", [0, 1, 2], "x = '1970-01-02 23:00:00-05:00'", [1]],
  ["DATE", [0, 1, 2], "x >= timestamp '1970-01-02 00:00:00.000001'", [2]],
  ["DATE", [0, 1, 2], { op: "<=", column: "x", value: new Date("1970-01-02") }, [0, 1]],
  ["BLOB", [Uint8Array.of(1), Uint8Array.of(255)], "x > X'7f'", [Uint8Array.of(255)]],
  ["TEXT", ["a_b", "axb"], String.raw`x like 'a\_b'`, ["a_b"]],
  ["TEXT", ["😀", "ab", "\n", null], "x not like '_'", ["ab"]],
  ["TEXT", ["a".repeat(2000)], `x like '${"%a".repeat(50)}b'`, []],
])("answers as Spark does, case %# (%s)", (type, values, filter, expected) => {
  expect(kept(type, values, filter)).toEqual(expected);
});

test("instants are taken in the file's unit", () => {
  expect(kept("TIMESTAMP", [1n, 1000n], "x = '1970-01-01 00:00:00.001'", "us")).toEqual([1000n]);
  expect(kept("TIMESTAMP", [2n ** 63n - 1n], "x < '9999-01-01'", "ns")).toHaveLength(1);
});

test.each([
  ["INT32", "x = true"],
  ["INT32", "x"],
  ["INT32", "x = '1.7'"],
  ["INT32", "x like '1%'"],
  ["INT32", "false and x not in (null, 'a')"],
  ["DOUBLE", "x = ''"],
  ["BOOLEAN", "x = 1"],
  ["TEXT", "x = 1"],
  ["TEXT", "x = date '2024-01-01'"],
  ["TEXT", String.raw`x like 'a\\'`],
  ["DATE", "x = 20240101"],
  ["TIMESTAMP", "x > 'yesterday'"],
])("%s refuses %s", (type, filter) => {
  expect(failure(() => kept(type, [], filter))).toMatch(/^INVALID_FILTER/);
});

test("a column is found by its name, or by the only one like it", () => {
  const columns = ["ab", "Ab", "speed"].map((name) => ({ name, type: "BOOLEAN" }));
  expect(bind("Ab", columns).column).toBe(1);
  expect(bind("SPEED", columns).column).toBe(2);
  expect(failure(() => bind("AB", columns))).toMatch(/^UNKNOWN_COLUMN.*"ab" or "Ab"/);
  expect(failure(() => bind("sped", columns))).toMatch(/Did you mean "speed"\?/);
});

const table = [
  { name: "n", type: "INT32" },
  { name: "s", type: "STRING" },
];

test("conditions flatten and fold", () => {
  const [a, b] = [bind("n = 1", table), bind("s = 'a'", table)];
  const both = allOf([a, b]);
  expect(allOf([both, TRUE, a])).toEqual({ kind: "and", operands: [a, b, a] });
  expect(anyOf([a, { kind: "constant", value: true }])).toBe(TRUE);
  expect(anyOf([])).toBe(FALSE);
  expect(substitute(both, () => undefined)).toBe(both);
  expect(substitute(both, (column) => (column === 1 ? utf8("a") : undefined))).toBe(a);
});

test.each([
  ["n in (3, 1, 2) and n in (2, 3, 4) and s > 'a'", [2, 3], true],
  ["n = 2 or n in (1, 2)", [1, 2], true],
  ["n = 1 or s = 'a'", undefined, false],
  ["n not in (1)", undefined, true],
  ["n = 1 or n is null", undefined, false],
  ["n = 1.5", [], true],
])("what %s requires", (filter, values, needsValue) => {
  expect(requiredValues(bind(filter, table), 0)).toEqual(values);
  expect(requiresValue(bind(filter, table), 0)).toBe(needsValue);
});

test.each([
  ["n > 9", 1, 9, false],
  ["n >= 9", 1, 9, true],
  ["n < 1", 1, 9, false],
  ["n in (0, 10)", 1, 9, false],
  ["n != 4", 4, 4, false],
  ["n is null", 4, 4, true],
  ["s = 'dev_3'", "dev_10", "dev_29", false],
  ["s < 'b'", "b", "c", false],
  ["s like 'a%'", "b", "b", false],
  // With signed bytes, "aé" lies within these bounds.
  ["s > 'az'", "a", "ab", true],
])("%s within %s to %s", (filter, min, max, expected) => {
  expect(mayMatch(bind(filter, table), { min: scalarOf(min), max: scalarOf(max) })).toBe(expected);
});
