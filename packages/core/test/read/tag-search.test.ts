import fc from "fast-check";
import { expect, test } from "vitest";
import { loadKernels } from "../../src/tsfile/codecs/kernels.js";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import { readRows } from "../support.js";
import { INT, tableOf, TEXT, times, write } from "../write/support.js";

test("a run of bytes is found exactly where a plain search finds it", async () => {
  const { holdsRun } = await loadKernels();
  const bytes = (minLength, maxLength) =>
    fc.uint8Array({ minLength, maxLength, max: 1, size: "max" });
  const property = fc.property(bytes(0, 80), bytes(1, 7), (text, run) => {
    workspace.reset();
    // What follows the text must not count, even if it would complete the run.
    const start = workspace.store(Buffer.concat([text, run]));
    const found = holdsRun(start, start + text.length, workspace.store(run), run.length);
    expect(found === 1).toBe(Buffer.from(text).includes(Buffer.from(run)));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

// The index has 256 devices to a leaf, and a single leaf lies in the footer.
test.each([1, 2, 255, 256, 257, 700])(
  "a filter on tags finds each of %i devices",
  async (count) => {
    const odd = [null, "", "é", "x".repeat(63), "x".repeat(64), "y".repeat(300)];
    const site = Array.from(
      { length: count },
      (_, i) => odd[i % 11] ?? (i % 11 ? `s${i % 7}` : null),
    );
    const device = site.map((_, i) => (i < odd.length ? odd.at(-i - 1) : `d${i}`));
    const numbers = site.map((_, i) => i);
    const table = tableOf({
      time: times(...numbers),
      site: [TEXT, site],
      device: [TEXT, device],
      n: [INT, numbers],
    });
    const { bytes } = await write(table, { table: "t", tags: ["site", "device"] });
    const all = await readRows(bytes);
    expect(all).toHaveLength(count);

    const values = (column: (string | null)[]) =>
      fc.array(fc.constantFrom("absent", "d", ...column.filter((one) => one !== null)), {
        minLength: 1,
        maxLength: 3,
      });
    const wanted = fc.record({ site: values(site), device: values(device) }, { requiredKeys: [] });
    const property = fc.asyncProperty(wanted, async (tags) => {
      const tests = Object.entries(tags);
      fc.pre(tests.length > 0);
      const operands = tests.map(([column, values]) => ({ op: "in" as const, column, values }));
      expect(await readRows(bytes, { filter: { op: "and", operands } })).toEqual(
        all.filter((row) => tests.every(([column, values]) => values.includes(row[column]))),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  },
);
