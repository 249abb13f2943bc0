import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { TsFileError } from "../../src/base/errors.js";
import { MAX_TIME, MIN_TIME } from "../../src/base/time/ranges.js";
import fc from "fast-check";
import * as encode from "./encode.js";

const { and, anyDevice, deviceIn, deviceIs, notNull, segmentIs } = encode;
const { mods2, read, tableEntry, treeEntry, zigzag } = encode;

const RUNS = { seed: 1, numRuns: 500 };

describe("the tree model", () => {
  test.each([
    ["root.a.s", "root.a", "s", true],
    ["root.a.s", "root.a", "S", false],
    ["root.a.s", "root.A", "s", false],
    ["root.a", "root.a", "s", false],
    ["root.a.*", "root.a.b", "s", false],
    ["root.a.**", "root.a", "s", true],
    ["root.a.**", "root.a.b.c", "s", true],
    ["root.a.**.s", "root.a", "s", false],
    ["root.a*.v_*", "root.ab", "v_1", true],
    ["root.*.*", "root.`a.b`", "`c.d`", true],
    ["root.a.`s*`", "root.a", "`s1`", false],
    ["root.a.`s*`", "root.a", "`s*`", true],
  ])("%s on %s and %s: %s", (pattern, device, measurement, isDeleted) => {
    const found = read([mods2([treeEntry(pattern)])]).ofTree(device);
    expect(found.some(({ covers }) => covers(measurement))).toBe(isDeleted);
  });

  test("matches as a regular expression on the whole path does", () => {
    const nodes = (...choices) =>
      fc.array(fc.constantFrom(...choices), { minLength: 1, maxLength: 4 });
    const patterns = fc.array(nodes("a", "b", "*", "**", "a*", "*b"));
    const property = fc.property(patterns, nodes("a", "b", "ab"), (all, path) => {
      const texts = all.map((pattern) => `root.${pattern.join(".")}`);
      const expected = texts.flatMap((text, i) => {
        const source = text.replace(/\*\*|\*|\./g, (part) =>
          part === "." ? "\\." : part === "*" ? "[^.]*" : ".+",
        );
        return new RegExp(`^${source}$`).test(`root.${path.join(".")}`) ? [i] : [];
      });
      const found = read([mods2(texts.map((text, i) => treeEntry(text, i, i)))])
        .ofTree("root", ...path.slice(0, -1))
        .filter(({ covers }) => covers(path.at(-1)));
      expect(found.map(({ start }) => Number(start)).sort((a, b) => a - b)).toEqual(expected);
    });
    fc.assert(property, RUNS);
  });
});

describe("the table model", () => {
  test("reads a file of IoTDB 2.0.1", () => {
    const path = "iotdb-data/table/sequence/fleet/5/2811/1797849174070-1-0-0.tsfile.mods2";
    const url = new URL(`../../../../test/fixtures/corpus/${path}`, import.meta.url);
    const { ofTable, warnings } = read([mods2([[...readFileSync(url)]])]);
    const ofAll = { start: 0x18bd56be560n, end: 0x18bd56ef2a0n, covers: undefined };
    expect(ofTable("t1", "west", "u1")).toMatchObject([ofAll]);
    expect(ofTable("t1", "west", "u3")).toMatchObject([ofAll, { start: MIN_TIME, end: MAX_TIME }]);
    expect(ofTable("t2", "m1").map(({ covers }) => [covers("code"), covers("volts")])).toEqual([
      [true, false],
    ]);
    expect(warnings).toEqual([]);
  });

  test("ignores the case of tables and columns, but not of tags", () => {
    const { ofTable, ofTree } = read([mods2([tableEntry("t", deviceIs(["t", "a"]), ["v"])])]);
    expect(ofTable("T", "a")[0].covers("V")).toBe(true);
    expect([ofTable("t", "A"), ofTable("u", "a"), ofTree("t", "a")]).toEqual([[], [], []]);
  });

  test("every predicate chooses the devices that it describes", () => {
    const tag = fc.constantFrom("a", "", "null", null);
    const position = fc.integer({ min: 1, max: 3 });
    const device = fc.array(tag, { maxLength: 2 }).map((tags) => ["t", ...tags]);
    const same = (a, b) => [1, 2].every((i) => (a[i] ?? null) === (b[i] ?? null));
    const { predicate } = fc.letrec((tie) => ({
      predicate: fc.oneof(
        { maxDepth: 3 },
        fc.constant([anyDevice, () => true]),
        device.map((one) => [deviceIs(one), (d) => same(d, one)]),
        fc.array(device).map((all) => [deviceIn(...all), (d) => all.some((one) => same(d, one))]),
        fc.tuple(position, tag).map(([i, v]) => [segmentIs(i, v), (d) => (d[i] ?? null) === v]),
        position.map((i) => [notNull(i), (d) => typeof d[i] === "string"]),
        fc
          .array(tie("predicate"), { maxLength: 3 })
          .map((all) => [and(...all.map(([b]) => b)), (d) => all.every(([, holds]) => holds(d))]),
      ),
    }));
    const property = fc.property(fc.array(predicate), device, (all, segments) => {
      const file = mods2(all.map(([bytes], i) => tableEntry("t", bytes, [], i, i)));
      const found = read([file]).ofTable(...segments);
      expect(found.map(({ start }) => Number(start)).sort((a, b) => a - b)).toEqual(
        all.flatMap(([, holds], i) => (holds(segments) ? [i] : [])),
      );
    });
    fc.assert(property, RUNS);
  });

  test("deep nesting does not overflow the stack", () => {
    const nested = [...Array(100_000).fill([3, 2]).flat(), ...notNull(1)];
    expect(read([mods2([tableEntry("t", nested)])]).ofTable("t", "a")).toHaveLength(1);
  });
});

test("10,000 devices each find their own entries", () => {
  const names = Array.from({ length: 10_000 }, (_, i) => `d${i}`);
  const entries = names.flatMap((name) => [
    treeEntry(`root.*.${name}.s`),
    tableEntry("t", and(segmentIs(1, "site"), segmentIs(2, name))),
  ]);
  const { ofTree, ofTable } = read([mods2(entries)]);
  const counts = names.map((name) => [ofTree("root.a", name), ofTable("t", "site", name)]);
  expect(new Set(counts.flat().map(({ length }) => length))).toEqual(new Set([1]));
});

describe("damage", () => {
  const first = treeEntry("root.a.s");
  const rich = tableEntry("t", and(deviceIn(["t", null, "é"]), segmentIs(2, "é")), ["v", "w"]);
  const head = (entry) => entry.slice(0, 17);

  test.each([[first], [rich]])("a torn last entry is ignored with a warning", (last) => {
    for (let length = 1; length < last.length; length++) {
      const { ofTree, ofTable, warnings } = read([mods2([first, last.slice(0, length)])]);
      expect([ofTree("root.a").length, ofTable("t", null, "é").length]).toEqual([1, 0]);
      expect(warnings).toEqual([expect.stringMatching(/^DELETION_TORN a.tsfile.mods2 .* 26\./)]);
    }
  });

  test.each([
    ["an unknown entry", [2, ...first.slice(1)], "UNSUPPORTED"],
    ["an unknown predicate", tableEntry("t", [6]), "UNSUPPORTED"],
    ["times that run backwards", treeEntry("root.a.s", 2, 1), "CORRUPT"],
    ["a null path", treeEntry(null), "CORRUPT"],
    ["a negative position", tableEntry("t", notNull(-1)), "CORRUPT"],
    ["a length past the end", [...head(first), ...zigzag(2 ** 30), 0x72], "CORRUPT"],
    ["a huge count", [...tableEntry("t", anyDevice).slice(0, -1), ...zigzag(2 ** 30)], "CORRUPT"],
    ["zeros", Array(40).fill(0), "CORRUPT"],
  ])("%s is an error that gives the place", (_, entry, code) => {
    const message = expect.stringMatching(/a\.tsfile\.mods2.* at offset 26/);
    expect(() => read([mods2([first, entry, first])])).toThrow(
      expect.objectContaining({ code, message }),
    );
  });

  test("a changed byte never hides the entries after it", () => {
    const bytes = [...first, ...rich];
    const property = fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, value) => {
      let found;
      try {
        found = read([mods2([bytes.with(at, value), treeEntry("root.z.s")])]);
      } catch (error) {
        expect(error).toBeInstanceOf(TsFileError);
        return;
      }
      expect(found.ofTree("root.z")).toHaveLength(1);
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });
});
