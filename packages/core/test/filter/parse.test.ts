import fc from "fast-check";
import { expect, test } from "vitest";
import { TsFileError } from "../../src/base/errors.js";
import { parsePredicate } from "../../src/columns/filter/parse.js";
import { bind, failure, kept } from "./support.js";

const parse = (text, maxDepth = 500) => parsePredicate(text, maxDepth);

test.each([
  ["9223372036854775807", 2n ** 63n - 1n],
  ["-9223372036854775808L", -(2n ** 63n)],
  ["9007199254740993.0", 2n ** 53n + 1n],
  ["+.5", 0.5],
  ["- 1.5E-3", -0.0015],
  ["40.5D", 40.5],
  ["-7s", -7],
  ["9007199254740993BD", 2n ** 53n + 1n],
  ["/* a /* nested */ comment */ 1 -- and another", 1],
  [String.raw`r'\n'`, "\\n"],
  ["timestamp '2025-6-2 8:00:00'", new Date("2025-06-02T08:00:00Z")],
  ["1.2f", Math.fround(1.2)],
  [`'it''s' "a ""b"""`, `it'sa "b"`],
  [String.raw`'\t\'\\\u00e9\U0001F600\101\q\%\_\0'`, "\t'\\é😀Aq\\%\\_\0"],
  ["x'0ff'", Uint8Array.of(0, 255)],
  ["DATE '2024-02-29'", new Date("2024-02-29")],
  ["timestamp '2024-01-01 01:00:00.5+01:00'", new Date("2024-01-01T00:00:00.5Z")],
  ["False", false],
  ["NULL", null],
])("reads the literal %s", (text, value) => {
  expect(parse(`a == ${text}`)).toEqual({ op: "=", column: "a", value });
});

test.each([
  ["root.a.1.s1", "root.a.1.s1"],
  ["`root.a.d1.s1`", "root.a.d1.s1"],
  ["root.`a.b`.s1", "root.`a.b`.s1"],
  ["`root.``a.b``.s1`", "root.`a.b`.s1"],
  ["温度", "温度"],
  ["2nd", "2nd"],
  ["5s", "5s"],
  ["date", "date"],
  ["`null`", "null"],
])("reads the name %s", (text, column) => {
  expect(parse(`1<${text}`)).toEqual({ op: ">", column, value: 1 });
});

test("a name that looks like a number with a suffix is the column of a test that has no other", () => {
  expect(parse("5s > 1d")).toEqual({ op: ">", column: "5s", value: 1 });
  expect(parse("5s > x")).toEqual({ op: "<", column: "x", value: 5 });
  expect(parse("1d is null")).toEqual({ op: "is null", column: "1d" });
});

test("NOT binds before AND, and AND before OR", () => {
  const [a, b, c] = ["a", "b", "c"].map((column) => ({ op: "=", column, value: true }));
  expect(parse("a or not b and c")).toEqual({
    op: "or",
    operands: [a, { op: "and", operands: [{ op: "not", operand: b }, c] }],
  });
});

test.each([
  ["x not in (1, 2)", [3]],
  ["x not between 2 and 3", [1]],
  ["x <> 2", [1, 3]],
  ["2 >= x", [1, 2]],
  ["1 = 1 and x = 2", [2]],
  ["not 1 = null or x = 2", [2]],
  ["not 2 <=> x", [1, 3, null]],
])("%s", (filter, expected) => {
  expect(kept("INT32", [1, 2, 3, null], filter)).toEqual(expected);
});

test.each([
  ["", /position 1 \(its end\)/],
  ["a > 1 and", /position 10 /],
  ["a > b", /position 5 .*use SQL/],
  ["abs(a) > 1", /position 1 .*function.*use SQL/],
  ["a + 1 > 2", /position 3 .*use SQL/],
  ["a = 'b", /position 5 .*closing quote/],
  ["`a = 1", /closing backquote/],
  ["(a = 1", /expected "\)"/],
  ["a = 1.2.3", /not a number/],
  ["a = --1", /position 8 \(its end\)/],
  ["a = 1 /* b", /position 7 .*never ends/],
  ["a = date '2023-02-29'", /a real date/],
  ["a = x'0g'", /hexadecimal/],
  ["a = 9007199254740993.5", /cannot hold/],
])("refuses %j", (text, message) => {
  expect(failure(() => parse(text))).toMatch(/^INVALID_FILTER/);
  expect(failure(() => parse(text))).toMatch(message);
});

test("nesting is limited, and never overflows the stack", () => {
  const nested = (depth) => `${"(x = 0 or x > 0 and ".repeat(depth)}x = 2${")".repeat(depth)}`;
  const refusal = /^LIMIT_EXCEEDED.*limits\.expressionDepth/;
  expect(kept("INT32", [1, 2], nested(500))).toEqual([2]);
  expect(failure(() => parse(nested(501)))).toMatch(refusal);
  expect(kept("INT32", [1, 2], parse(nested(1200), Infinity))).toEqual([2]);
  expect(failure(() => parse(`${"not ".repeat(100_000)}x`, Infinity))).toMatch(refusal);
});

test("long chains and lists are flat", () => {
  const evens = Array.from({ length: 20_000 }, (_, i) => 2 * i);
  const chain = evens.map((value) => `x = ${value}`).join(" or ");
  expect(parse(chain).operands).toHaveLength(evens.length);
  expect(kept("INT32", [1, 39_998], chain)).toEqual([39_998]);
  expect(kept("INT64", [1n, 39_998n], `x in (${evens.join()})`)).toEqual([39_998n]);
});

test("any text gives a condition or our own error", () => {
  const pieces = String.raw`a s t . , ( ) = < <=> ! - 1 1e999 .5 9L ' " \ \U00FFFFFF 'a%' '\\' é x
    not and or in is null like between true date timestamp '2024-01-01' constructor __proto__`;
  const unit = fc.constantFrom("`", "\ud800", ...pieces.split(/\s+/));
  const joined = fc
    .tuple(
      fc.constantFrom("", "a =", "s like", "t <"),
      fc.array(unit, { maxLength: 5 }),
      fc.boolean(),
    )
    .map(([start, rest, spaced]) => `${start} ${rest.join(spaced ? " " : "")}`);
  const columns = Object.entries({ a: "INT32", s: "TEXT", t: "TIMESTAMP" }).map(([name, type]) => ({
    name,
    type,
  }));
  fc.assert(
    fc.property(fc.oneof(joined, fc.string({ unit: "binary" })), (text) => {
      try {
        return typeof bind(text, columns).kind === "string";
      } catch (error) {
        return error instanceof TsFileError;
      }
    }),
    { seed: 21, numRuns: 6000 },
  );
});
