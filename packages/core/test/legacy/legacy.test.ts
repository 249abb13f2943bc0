import fc from "fast-check";
import { expect, test } from "vitest";
import { readTsFile, TsFileError } from "../../src/index.js";
import { inspectTsFile, verifyTsFile } from "../../src/internal/inspect.js";
import { bytesOf, failureOf, fixturesOf, readRows } from "../support.js";

const NARROW = { form: "narrow" } as const;

test.each(fixturesOf("legacy"))("verify passes %s", async (name) => {
  const { problems, points } = await verifyTsFile(bytesOf(name));
  const rows = await readRows(bytesOf(name));
  const values = rows.flatMap((row) => Object.values(row).slice(1));
  expect(problems).toEqual([]);
  expect(points).toBe(values.filter((value) => value !== null).length);
});

test.each([
  ["0.8.1", 0.8],
  ["0.9.3", 0.9],
])("inspect gives the release and the chunks of %s", async (writer, release) => {
  const { version, devices } = await inspectTsFile(bytesOf(`legacy/java-${writer}-codecs-pages`));
  expect(version).toBe(release);
  const [first, second] = devices[0].series
    .flatMap(({ chunks }) => chunks)
    .sort((a, b) => a.offset - b.offset);
  expect([first.offset, first.offset + first.bytes]).toEqual([12, second.offset]);
  for (const { name, type, chunks } of devices[0].series) {
    const encoding = chunks[0].encoding.replace("_V1", "");
    expect(name.toUpperCase()).toBe(`${type}_${encoding}`);
  }
});

test.each([
  ["0.8.1", "writeDoubleLE"],
  ["0.9.3", "writeDoubleBE"],
])("verify finds a changed value in a file of %s", async (writer, write) => {
  const bytes = Buffer.from(bytesOf(`legacy/java-${writer}-codecs-pages`));
  const rows = await readRows(bytes, { ...NARROW, measurements: "double_plain" });
  const stored = Buffer.alloc(16);
  stored[write](rows[5].double_plain);
  stored[write](rows[6].double_plain, 8);
  bytes[write](1e300, bytes.indexOf(stored, bytes.indexOf("double_plain")));
  expect((await verifyTsFile(bytes)).problems).toEqual([
    expect.stringMatching(/double_plain at offset \d+: its values run from .* to 1e\+300/),
  ]);
});

// Both releases lay out their chunks alike, so another mark gives a file of the other byte order.
test.each([
  ["0.9.3-codecs-pages", "v0.8.0"],
  ["0.9.3-sentinels", "v0.8.0"],
  ["0.9.3-edge-text", "v0.8.0"],
  ["0.8.1-codecs-pages", "000001"],
  ["0.8.1-edge-integers", "000001"],
  ["0.8.1-edge-text", "000001"],
])("the byte order of PLAIN comes from the pages: %s marked %s", async (name, mark) => {
  const bytes = bytesOf(`legacy/java-${name}`);
  const marked = Buffer.from(bytes.subarray(0, -1));
  marked.write(mark, "TsFile".length);
  expect(await readRows(marked, { recover: true })).toEqual(await readRows(bytes));
});

test.each(["0.8.1", "0.9.3"])("changed bytes end in rows or our own error: %s", async (writer) => {
  const bytes = bytesOf(`legacy/java-${writer}-late-column`);
  const change = fc.noBias(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255), fc.boolean()));
  let refused = 0;
  const property = fc.asyncProperty(change, async ([at, value, recover]) => {
    await readRows(bytes.with(at, value), { recover }).catch((error: unknown) => {
      if (!(error instanceof TsFileError)) throw error;
      refused++;
    });
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
  expect(refused).toBeGreaterThan(20);
});

test.each(["0.0.1", "0.3.0", "0.7.1"])(
  "the Thrift format of %s is refused by name",
  async (era) => {
    const bytes = Buffer.from(`TsFilev${era} and its row groups TsFilev${era}`);
    for (const recover of [false, true]) {
      const failure = await failureOf(readTsFile(bytes, { recover }));
      expect(failure.code).toBe("UNSUPPORTED_VERSION");
      expect(failure.message).toContain(`Thrift-based format of TsFile ${era}`);
    }
  },
);
