import fc from "fast-check";
import { expect, test } from "vitest";
import { TsFileError } from "../../src/base/errors.js";
import { MAX_TIME, MIN_TIME } from "../../src/base/time/ranges.js";
import { mods, mods2, read, treeEntry } from "./encode.js";

const LINE = "DELETION,root.a.s,100,1,2\n";

const deletes = (found, device, measurement) =>
  found.ofTree(device).some(({ covers }) => covers(measurement));

test.each(["\n", "\r\n"])("reads offsets and exact times from lines that end in %j", (end) => {
  const { ofTree, warnings } = read([mods(`DELETION,root.a.s,77,${MIN_TIME},${MAX_TIME}${end}`)]);
  expect(ofTree("root.a")).toMatchObject([{ start: MIN_TIME, end: MAX_TIME, before: 77 }]);
  expect(warnings).toEqual([]);
});

test.each([
  ["root.`a,1`.`s,2,3`,9,1,2", "root.`a,1`", "`s,2,3`"],
  ["root.a.`s,2,3`,9,2", "root.a", "`s,2,3`"],
  ['root."a.b"."s.1,*",9,1,2', 'root."a.b"', '"s.1,*"'],
  ["root.温度.值,9,1,2", "root.温度", "值"],
])("finds the path in %s", (fields, device, measurement) => {
  const found = read([mods(`DELETION,${fields}\n`)]);
  expect(deletes(found, device, measurement)).toBe(true);
  expect(deletes(found, device, "s")).toBe(false);
});

test.each([
  ["DELETION,root.a.s,3,50\n", 3, MIN_TIME],
  ["DELETION,root.a.s,3,7,50\n", 2, 7n],
])("does not take the version number in %j for an offset", (line, version, start) => {
  const { ofTree, warnings } = read([mods(line)], version);
  expect(ofTree("root.a")).toMatchObject([{ start, end: 50n, before: Infinity }]);
  expect(warnings[0]).toMatch(/^DELETION_UNCERTAIN a.tsfile.mods/);
});

test.each([
  ["root.a", 2, true, false],
  ["root.*", 2, true, false],
  ["root.a", 3, true, false],
  ["root.a.b.s", 3, true, false],
  ["root.a.*", 3, false, true],
  ["root.a", 4, false, false],
  ["root.a.*", 4, false, false],
  ["root.x", 2, false, false],
])("%s in version %i deletes root.a.b.s: %s", (path, version, isDeleted, isDoubtful) => {
  const found = read([mods(`DELETION,${path},9,1,2\n`)], version);
  expect(deletes(found, "root.a.b", "s")).toBe(isDeleted);
  expect(found.warnings.join().includes("IoTDB 0.12")).toBe(isDoubtful);
});

test("aborted takes back the line before it", () => {
  const { ofTree } = read([mods(`${LINE}DELETION,root.a.s,100,3,4\naborted\n`)]);
  expect(ofTree("root.a")).toMatchObject([{ start: 1n }]);
});

test("both kinds of file hold when they lie side by side", () => {
  const { ofTree } = read([mods(LINE), mods2([treeEntry("root.a.s", 5, 6)])]);
  expect(ofTree("root.a")).toMatchObject([{ before: 100 }, { before: Infinity }]);
});

test("a last line without its end is ignored with a warning, even if it parses", () => {
  for (let length = 1; length < LINE.length; length++) {
    const { ofTree, warnings } = read([mods(LINE + LINE.slice(0, length))]);
    expect(ofTree("root.a")).toHaveLength(1);
    expect(warnings).toEqual([expect.stringMatching(/^DELETION_TORN a.tsfile.mods .* offset 26/)]);
  }
});

test.each([
  ["UPDATE,root.a.s,1,2,3", "UNSUPPORTED"],
  ["\0\0\0", "CORRUPT"],
  ["DELETION,root.a.s,1", "CORRUPT"],
  ["DELETION,root.a.s,1,x,3", "CORRUPT"],
  ["DELETION,root.a.s,x,2,3", "CORRUPT"],
  ["DELETION,root.a.s,1,3,2", "CORRUPT"],
  ["DELETION,root.a.s,1,2,9223372036854775808", "CORRUPT"],
  ["DELETION,root.`a.s,1,2,3", "CORRUPT"],
  ["DELETION,root.aDELETION,root.a.s,1,2,3", "CORRUPT"],
  ["DELETION,root.\xe9.s,1,2,3", "CORRUPT"],
])("refuses the line %j", (line, code) => {
  const message = expect.stringMatching(/a\.tsfile\.mods.* at offset 26/);
  expect(() => read([mods(Buffer.from(`${LINE}${line}\n${LINE}`, "latin1"))])).toThrow(
    expect.objectContaining({ code, message }),
  );
});

test("any text gives deletions or a TsFileError", () => {
  const piece = fc.constantFrom(...'DELETION, root . , ` " * 1 - \n aborted'.split(" "), LINE);
  const property = fc.property(fc.array(piece), (pieces) => {
    try {
      read([mods(`DELETION,root.${pieces.join("")},1,2\n`)]).ofTree("root.1");
    } catch (error) {
      expect(error).toBeInstanceOf(TsFileError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
