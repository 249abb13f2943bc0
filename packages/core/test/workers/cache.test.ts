import { expect, test, vi } from "vitest";
import { addToCache, CachedFile, findCached } from "../../src/tsfile/metadata/cache.js";

const MIB = 2 ** 20;
const FOOTER = { dataEnd: 0, schemas: new Map(), roots: new Map() } as CachedFile["footer"];

test("the cache of metadata stays within 128 MiB, and old files make room for new ones", () => {
  const clock = vi.spyOn(performance, "now");
  const files: CachedFile[] = [];
  for (let round = 0; round < 3; round++) {
    clock.mockReturnValue(round * 60_000);
    for (let number = 0; number < 100; number++) {
      const file = new CachedFile(4, FOOTER);
      addToCache(`${round}/${number}`, file, MIB / 4);
      if (findCached(`${round}/${number}`, MIB)) files.push(file);
      const kept = files.filter(({ isEvicted }) => !isEvicted);
      expect(kept.reduce((bytes, one) => bytes + one.bytes, 0)).toBeLessThanOrEqual(128 * MIB);
    }
    expect(findCached(`${round}/0`, MIB)?.index).toBeDefined();
  }
  expect(findCached("0/0", MIB)).toBeUndefined();
});
