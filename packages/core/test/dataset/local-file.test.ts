import {
  appendFileSync,
  readdirSync,
  renameSync,
  truncateSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { describe, expect, test } from "vitest";
import { folderWith, list, textOf } from "./support.js";

const countDescriptors = () => readdirSync("/dev/fd").length;
const namesUpTo = (count) => Array.from({ length: count }, (_, i) => String(i).padStart(4, "0"));

async function openAll(root) {
  return Promise.all((await list(root)).files.map((file) => file.open()));
}

test("many files are read in any order through a few descriptors", async () => {
  const names = namesUpTo(500);
  const sources = await openAll(folderWith(names));
  const before = countDescriptors();
  for (let step = 0; step < 1500; step++) {
    const index = (step * 137) % names.length;
    expect(textOf(await sources[index].slice(7, 11))).toBe(names[index]);
  }
  expect(countDescriptors() - before).toBeLessThanOrEqual(32);
  for (const source of sources) source.close();
  expect(textOf(await sources[3].slice(7, 11))).toBe("0003");
  expect(countDescriptors()).toBe(before);
});

test("a pending read keeps its descriptor, through closing and through other reads", async () => {
  const size = 600_000;
  const contents = namesUpTo(50).map((name, i) => [name, Buffer.alloc(size, i)] as const);
  const sources = await openAll(folderWith(Object.fromEntries(contents)));
  const before = countDescriptors();
  const reads = sources.map((source) => source.slice(0, size));
  for (const [i, source] of sources.entries()) expect(source.slice(0, 1)[0]).toBe(i);
  expect(countDescriptors() - before).toBeLessThanOrEqual(32);
  for (const source of sources) source.close();
  for (const [i, bytes] of (await Promise.all(reads)).entries()) {
    expect(contents[i][1].equals(bytes)).toBe(true);
  }
  expect(countDescriptors()).toBe(before);
});

describe("a file that is opened again", () => {
  async function readOnce() {
    const path = `${folderWith({ file: "0123456789" })}/file`;
    utimesSync(path, 1000, 1000);
    const [source] = await openAll(path);
    await source.slice(0, 1);
    source.close();
    return { path, source };
  }

  function replace(path) {
    writeFileSync(`${path}.new`, "abcdefghij");
    utimesSync(`${path}.new`, 1000, 1000);
    renameSync(`${path}.new`, path);
  }

  test.each([
    ["replaced", replace],
    ["removed", (path) => unlinkSync(path)],
    ["cut short", (path) => truncateSync(path, 5)],
    ["rewritten", (path) => writeFileSync(path, "abcdefghij")],
    ["rewritten", (path) => writeFileSync(path, "longer than it was")],
  ])("fails if it was %s", async (how, change) => {
    const { path, source } = await readOnce();
    const before = countDescriptors();
    change(path);
    await expect(async () => source.slice(0, 4)).rejects.toMatchObject({
      code: "IO_ERROR",
      message: expect.stringContaining(`${path} was ${how}`),
    });
    expect(countDescriptors()).toBe(before);
  });

  test("is read up to its listed size if it only grew", async () => {
    const { path, source } = await readOnce();
    appendFileSync(path, "more");
    expect([source.byteLength, textOf(await source.slice(5, 14))]).toEqual([10, "56789"]);
  });
});
