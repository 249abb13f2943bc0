import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { MAX_TIME, MIN_TIME } from "../../src/base/time/ranges.js";
import { resolveOptions } from "../../src/read/read-settings.js";
import { failure } from "../filter/support.js";

test("absent and undefined options have their defaults", () => {
  for (const options of [undefined, { limit: undefined, limits: { indexDepth: undefined } }]) {
    expect(resolveOptions(options)).toMatchObject({
      form: undefined,
      range: { start: MIN_TIME, end: MAX_TIME },
      order: "device",
      limit: Infinity,
      offset: 0,
      timeAs: "long",
      timePrecision: "ms",
      limits: { pageBytes: 268_435_456, indexDepth: 32, expressionDepth: 500 },
    });
  }
});

test.each([
  [{ table: "t" }, { form: "table" }],
  [{ deltaObjectName: "root.a.b" }, { form: "delta-object", levels: ["a", "b"] }],
  [{ devices: "root.**" }, { devices: ["root.**"] }],
  [{ filter: "a > 1" }, { filter: { op: ">", column: "a", value: 1 } }],
  [{ limits: { indexDepth: 40 } }, { limits: { indexDepth: 40, wideColumns: 100_000 } }],
  [{ signal: AbortSignal.abort() }, { signal: expect.any(AbortSignal) }],
])("resolves %j", (options, expected) => {
  expect(resolveOptions(options)).toMatchObject(expected);
});

test.each([
  [{ from: 5, to: 10n }, 5n, 9n],
  [{ from: "-5", to: "9007199254740995" }, -5n, 9007199254740994n],
  [{ from: -1.5, to: 2.5 }, -1n, 2n],
  [{ from: 5, to: 5 }, 5n, 4n],
  [{ from: "1969-12-31T23:59:59.9985", to: "1970-01-01T00:00:00.0025" }, -1n, 2n],
  [{ from: new Date(1), timePrecision: "ns" }, 1_000_000n, MAX_TIME],
  [{ from: "0001-01-01", to: "9999-01-01", timePrecision: "ns" }, MIN_TIME, MAX_TIME],
  [{ from: "9999-01-01", timePrecision: "ns" }, MAX_TIME, MIN_TIME],
  [{ to: MIN_TIME }, MAX_TIME, MIN_TIME],
  [runInNewContext("({ from: new Date(7) })"), 7n, MAX_TIME],
])("time range %#", (options, start, end) => {
  expect(resolveOptions(options).range).toEqual({ start, end });
});

test.each([
  [null, /must be an object/],
  [{ colums: [] }, /Did you mean "columns"/],
  [{ toString: 1 }, /Unknown option/],
  [{ limits: { pagebytes: 1 } }, /`limits.pagebytes`.*"pageBytes"/],
  [{ limits: { pageBytes: 0 } }, /`limits.pageBytes`/],
  [{ form: "long" }, /"wide", "narrow"/],
  [{ limit: -1 }, /`limit`/],
  [{ limit: 1.5 }, /`limit`/],
  [{ offset: Infinity }, /`offset`/],
  [{ columns: "a" }, /array/],
  [{ columns: ["a", "a"] }, /"a" twice/],
  [{ devices: ["a", 1] }, /`devices\[1\]`/],
  [{ table: "t", form: "wide" }, /needs the form "table"/],
  [{ table: "t", deltaObjectName: "root.a" }, /only one/],
  [{ deltaObjectName: "root.a", form: "narrow" }, /needs the form "delta-object"/],
  [{ deltaObjectName: "root..a" }, /name of its own/],
  [{ deltaObjectName: "root.a.a" }, /name of its own/],
  [{ deltaObjectName: "root" }, /name of its own/],
  [{ from: 2, to: 1 }, /later than/],
  [{ from: 2 ** 60 }, /bigint/],
  [{ from: NaN }, /`from`/],
  [{ to: new Date(NaN) }, /invalid Date/],
  [{ to: "2023-02-29" }, /real date/],
  [{ filter: () => true }, /SQL text/],
  [{ signal: new AbortController() }, /AbortSignal/],
])("refuses %j", (options, message) => {
  expect(failure(() => resolveOptions(options))).toMatch(/^INVALID_OPTION/);
  expect(failure(() => resolveOptions(options))).toMatch(message);
});

test("a filter's tree is checked", () => {
  const refusal = (filter) => failure(() => resolveOptions({ filter }));
  const loop = { op: "not" };
  loop.operand = loop;
  expect(refusal(loop)).toMatch(/^LIMIT_EXCEEDED/);
  expect(refusal({ op: "==" })).toMatch(/^INVALID_FILTER: filter.op must be one of/);
  expect(refusal({ op: "or", operands: [{ op: "=", column: "a" }] })).toMatch(/\[0\].value/);
  expect(refusal({ op: "in", column: "a", values: [], negated: true })).toMatch(/filter.negated/);
});

test("each warning is given once, to the callback or else the console", () => {
  const warnings = [];
  const { warn } = resolveOptions({ onWarning: (warning) => warnings.push(warning) });
  for (const message of ["a", "b", "a"]) warn("CODE", message);
  expect(warnings).toEqual(["a", "b"].map((message) => ({ code: "CODE", message })));

  const spy = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  resolveOptions({}).warn("CODE", "a");
  expect(spy.mock.calls).toEqual([["a"]]);
  spy.mockRestore();
});
