import { describe, expect, test } from "vitest";
import { failureOf, readRows } from "../support.js";
import { INT, tableOf, TEXT, times, write } from "./support.js";

const COUNT = 3000;
const TAG = { category: "TAG" };
const FIELD = { category: "FIELD" };

/** Rows of distinct times, and then one that repeats the first time with the text `last`. */
function withRepeat(last: string | null, label: string | undefined, prefix = "") {
  const each = (cell) => Array.from({ length: COUNT + 1 }, (_, row) => cell(row));
  const texts = each((row) => (row === COUNT ? last : `note ${row % 2}`));
  return tableOf({
    time: times(...each((row) => row % COUNT)),
    ...(label && { [label]: [TEXT, each((row) => `root.d${row % 3}`), TAG] }),
    [`${prefix}note`]: [TEXT, texts, FIELD],
    [`${prefix}v`]: [INT, each((row) => row)],
  });
}

describe.each([
  ["in one buffer", undefined],
  ["across buffers", 8000],
])("one repeated time %s", (_, bufferBytes) => {
  describe.each([
    ["table", "site", "", { tags: ["site"] }],
    ["narrow", "device_name", "", { form: "narrow" }],
    ["wide", undefined, "root.a.", { form: "wide" }],
  ] as const)("in the %s form", (_form, label, prefix, accepting) => {
    test.each(["other", null])("is refused if its text is %j, with two ways out", async (last) => {
      const data = withRepeat(last, label, prefix);
      const { code, message } = await failureOf(write(data, {}, bufferBytes));
      expect([code, message]).toEqual(["INVALID_DATA", expect.stringMatching(/differ in \S*note/)]);

      const tags = /`tags` to (\S+)\. /.exec(message)?.[1].split(",");
      expect(await readRows((await write(data, { tags }, bufferBytes)).bytes)).toHaveLength(3001);
      expect(await write(data, accepting, bufferBytes)).toMatchObject({ rows: COUNT });
    });

    test("is merged and counted once if its text is the same", async () => {
      const { rows, bytes } = await write(withRepeat("note 0", label, prefix), {}, bufferBytes);
      expect([rows, (await readRows(bytes)).length]).toEqual([COUNT, COUNT]);
    });
  });
});

test("a text that matters only after the rows that the guess saw is not merged away", async () => {
  const { message } = await failureOf(write(withRepeat("other", undefined), {}, 8000));
  expect(message).toMatch("set `tags` to note");
});

test("rows that only fill each other's nulls are joined", async () => {
  const data = tableOf({
    time: times(1, 1),
    site: [TEXT, ["a", "a"], TAG],
    note: [TEXT, ["on", null], FIELD],
    v: [INT, [null, 2], FIELD],
  });
  const { bytes } = await write(data);
  expect(await readRows(bytes)).toEqual([{ time: 1n, site: "a", note: "on", v: 2 }]);
});

test("the summary does not count rows that a tree cannot hold", async () => {
  const data = tableOf({ time: times(1, 2, 3), v: [INT, [1, null, 3]] });
  expect(await write(data, { device: "root.a" })).toMatchObject({ rows: 2 });
});
