import fc from "fast-check";
import { expect, test } from "vitest";
import { expandBraces, nameMatcher } from "../../src/read/files/glob-pattern.js";
import { listLocation } from "../../src/read/files/list-location.js";
import { resolveOptions } from "../../src/read/read-settings.js";
import { locate } from "../../src/storage/schemes.js";
import { folderWith } from "./support.js";

/** Pieces of a glob, each with the regular expression that means the same. */
const PIECES = [
  ["a", "a"],
  ["b", "b"],
  [".", "\\."],
  ["😀", "😀"],
  ["*", ".*"],
  ["?", "."],
  ["[a-c]", "[a-c]"],
  ["[!a]", "[^a]"],
  ["[^b😀]", "[^b😀]"],
  ["[]a]", "[\\]a]"],
  ["[*-]", "[*\\-]"],
  ["[{,]", "[{,]"],
];

const { glob } = fc.letrec((tie) => ({
  piece: fc.oneof(
    { maxDepth: 2 },
    { weight: 6, arbitrary: fc.constantFrom(...PIECES) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(tie("glob"), tie("glob"))
        .map(([left, right]) => [`{${left[0]},${right[0]}}`, `(?:${left[1]}|${right[1]})`]),
    },
  ),
  glob: fc
    .array(tie("piece"), { maxLength: 4 })
    .map((pieces) => [0, 1].map((side) => pieces.map((piece) => piece[side]).join(""))),
}));

test("a pattern matches what its regular expression does", () => {
  const name = fc.string({ unit: fc.constantFrom(..."aabbc.😀]*-,\n"), maxLength: 4 });
  let matched = 0;
  const property = fc.property(
    glob,
    fc.array(name, { minLength: 10 }),
    ([pattern, regex], names) => {
      const matchers = expandBraces(pattern).map(nameMatcher);
      for (const each of names) {
        const expected = new RegExp(`^${regex}$`, "su").test(each);
        expect(matchers.some((matches) => matches(each))).toBe(expected);
        if (expected) matched++;
      }
    },
  );
  fc.assert(property, { seed: 20_240, numRuns: 1000 });
  expect(matched).toBeGreaterThan(500);
});

test.each(["[", "a[b", "[]", "[!]", "{a}", "{a,b", "a,b}", "(a|b)+$", "a\\b"])(
  "%s is plain text",
  (text) => {
    expect(expandBraces(text)).toEqual([text]);
    expect(nameMatcher(text)(text)).toBe(true);
  },
);

test("many stars do not take for ever", () => {
  expect(nameMatcher(`${"*a".repeat(40)}b`)("a".repeat(250))).toBe(false);
});

test("only the directories needed are listed, once each and a few at a time", async () => {
  const days = Array.from({ length: 30 }, (_, day) => `2024/${day}`);
  const root = folderWith([...days.map((day) => `${day}/a`), "2023/0/a", "2024/0/deep/a"]);
  const { backend } = await locate(root, resolveOptions());
  const listed: string[] = [];
  let underWay = 0;
  let most = 0;
  const list = async (path) => {
    listed.push(path.slice(root.length + 1));
    most = Math.max(most, ++underWay);
    return backend.list(path).finally(() => underWay--);
  };
  const location = { backend: { ...backend, list }, path: `${root}/*4/*/{a,b}*` };
  expect((await listLocation(location, resolveOptions())).files).toHaveLength(30);
  expect(listed.sort()).toEqual(["", "2024", ...days].sort());
  expect(most).toBe(8);
});
