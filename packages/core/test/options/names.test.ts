import fc from "fast-check";
import { expect, test } from "vitest";
import { nameMatcher, pathMatcher, splitPath } from "../../src/base/text/path.js";
import { suggest } from "../../src/base/text/suggest.js";

test("backquotes keep a node together, and its stars plain", () => {
  expect(splitPath("root.`a.``.b`.c")).toEqual(["root", "`a.``.b`", "c"]);
  expect(["root.`a.b`", "root.a.b"].map(pathMatcher(["root.*"]))).toEqual([true, false]);
  expect(["root.`a*`", "root.`ab`"].map(pathMatcher(["*.`a*`"]))).toEqual([true, false]);
});

test("a measurement's name is one node", () => {
  const names = ["v_1.5", "a.b", "a"];
  expect(names.map(nameMatcher(["v_*", "a.b"]))).toEqual([true, true, false]);
  expect(names.map(nameMatcher(["**"]))).toEqual([true, true, true]);
});

test("patterns match as their regular expressions do", () => {
  const pathOf = (...nodes) => fc.array(fc.constantFrom(...nodes), { minLength: 1, maxLength: 4 });
  const patterns = pathOf("a", "*", "**", "**", "a*", "*b", "a*a", "*b*a");
  fc.assert(
    fc.property(patterns, pathOf("a", "b", "aa", "ab", "aba"), (pattern, nodes) => {
      const parts = pattern.map((node) => (node === "**" ? ".+" : node.replaceAll("*", "[^.]*")));
      const path = nodes.join(".");
      const expected = new RegExp(`^${parts.join("\\.")}$`).test(path);
      expect(pathMatcher([pattern.join(".")])(path)).toBe(expected);
    }),
    { seed: 22, numRuns: 3000 },
  );
});

test("many wildcards do not multiply the work", () => {
  expect(pathMatcher([`${"**.".repeat(50)}b`])(`${"a.".repeat(500)}a`)).toBe(false);
  expect(nameMatcher([`${"*a".repeat(50)}*b*`])("a".repeat(500))).toBe(false);
});

test("suggestions are the nearest names, or else a short list", () => {
  const many = Array.from({ length: 100_000 }, (_, i) => `root.plant.d${i}.speed`);
  expect(suggest("root.plant.d77777.sped", many)).toBe('Did you mean "root.plant.d77777.speed"?');
  expect(suggest("tiem", ["tags", "time"])).toBe('Did you mean "time"?');
  expect(suggest("s1", ["time", "root.d.s1"])).toBe('Did you mean "root.d.s1"?');
  expect(suggest("other", many)).toMatch(/^Choose from "root.* and 99,992 more\.$/);
  expect(suggest("other", [])).toBe("There are none to choose from.");
});
