import { expect, test } from "vitest";
import { inferSchema, type ReadOptions, readTsFile } from "../../src/index.js";
import { inspectTsFile, verifyTsFile } from "../../src/internal/inspect.js";
import { bytesOf, failureOf, readRows } from "../support.js";
import { chunksOf, recovered } from "./support.js";

const PLANT = "v4-tree/java-2.4.0-plant";
const TABLE = "v4-table/java-2.4.0-table";
const NARROW = { form: "narrow" } as const;
const QUIET = { recover: true, onWarning: () => {} };

const unsealed = (name: string) => bytesOf(name).subarray(0, -1);

async function withRuinedIndex(name: string) {
  const bytes = bytesOf(name);
  const start = bytes.length - (await inspectTsFile(bytes)).metadataBytes + 1;
  return bytes.fill(0xff, start, start + 40);
}

test("a sound file is read as it is, without a warning", async () => {
  const bytes = bytesOf(TABLE);
  expect(await recovered(bytes)).toEqual({ rows: await readRows(bytes), warnings: [] });
});

test("a damaged index is rebuilt, and the footer's schema kept", async () => {
  const bytes = await withRuinedIndex(TABLE);
  const failure = await failureOf(readTsFile(bytes));
  expect([failure.code, failure.message]).toEqual([
    "CORRUPT",
    expect.stringContaining("`recover`"),
  ]);
  expect(await recovered(bytes)).toEqual({
    rows: await readRows(bytesOf(TABLE)),
    warnings: [expect.stringMatching(/damaged index.* left \d+ bytes of its index\.$/)],
  });
});

test("a damaged footer is done without", async () => {
  const bytes = bytesOf(PLANT).fill(0x7f, -10, -6);
  expect((await failureOf(readTsFile(bytes))).message).toContain("`recover`");
  expect(await recovered(bytes)).toEqual({
    rows: await readRows(bytesOf(PLANT)),
    warnings: [expect.stringContaining("damaged footer")],
  });
});

test("the warning says that a table's schema was guessed", async () => {
  const { warnings } = await recovered(unsealed(TABLE));
  expect(warnings).toEqual([expect.stringMatching(/schema of \w+ is lost.*tag1/)]);
});

test("a sound file beside an unsealed one lends it the names of its tags", async () => {
  const { names } = await inferSchema(bytesOf(TABLE));
  const all = await readRows(bytesOf(TABLE));
  const { rows } = await recovered([unsealed(TABLE), bytesOf(TABLE)]);
  expect(Object.keys(rows[0])).toEqual(names);
  expect(rows).toHaveLength(2 * all.length);
});

test("a group that cannot be decoded is left out and named, and later ones are kept", async () => {
  const name = "v4-tree/java-2.4.0-names-depths";
  const [first] = await chunksOf(bytesOf(name));
  const end = first.offset + first.bytes;
  const { rows, warnings } = await recovered(unsealed(name).fill(0xff, end - 20, end), NARROW);
  expect(warnings).toEqual([expect.stringContaining(`decoded (at offset ${first.offset}:`)]);

  const all = await readRows(bytesOf(name), NARROW);
  const devices = new Set(rows.map(({ device_name }) => device_name));
  expect(devices.size).toBe(new Set(all.map(({ device_name }) => device_name)).size - 1);
  expect(rows).toEqual(all.filter(({ device_name }) => devices.has(device_name)));
});

test.each<ReadOptions>([
  { form: "narrow", filter: "dagake > 10 or koruno < 0" },
  { form: "narrow", filter: "dagake is null", order: "time" },
  { form: "narrow", downsample: 3 },
  { form: "wide", offset: 7, limit: 20 },
])("rebuilt statistics give the answers of the real ones: %o", async (options) => {
  const expected = await readRows(bytesOf(PLANT), options);
  expect(expected).not.toEqual([]);
  expect((await recovered(unsealed(PLANT), options)).rows).toEqual(expected);
});

test.each([PLANT, "v3/java-1.1.3-aligned-nulls", "v2/java-0.11.4-compressors"])(
  "every chunk gets back its count and times: %s",
  async (name) => {
    const byName = (a, b) => a.name.localeCompare(b.name);
    const devicesOf = ({ devices }) =>
      devices.map((device) => ({ ...device, series: device.series.toSorted(byName) })).sort(byName);
    expect(devicesOf(await inspectTsFile(unsealed(name), QUIET))).toEqual(
      devicesOf(await inspectTsFile(bytesOf(name))),
    );
    expect(await verifyTsFile(unsealed(name), QUIET)).toEqual(await verifyTsFile(bytesOf(name)));
  },
);

test("a column whose layout only the lost statistics told is refused, not guessed", async () => {
  const name = "v4-tree/java-2.4.0-codecs-one-page";
  const failure = await failureOf(recovered(unsealed(name), { measurements: "double_rlbe" }));
  expect(failure.code).toBe("UNSUPPORTED");
  expect(failure.message).toMatch(/RLBE.*`measurements`/);

  const options = { measurements: "*_ts_2diff" };
  expect(await recovered(unsealed(name), options)).toEqual({
    rows: await readRows(bytesOf(name), options),
    warnings: [expect.stringMatching(/can be lost on writing with .*SPRINTZ/)],
  });
});

test("limits hold while pages are decoded for their statistics", async () => {
  const bytes = unsealed("v4-tree/java-2.4.0-names-depths");
  const failure = await failureOf(inferSchema(bytes, { ...QUIET, limits: { pageBytes: 10 } }));
  expect(failure.code).toBe("LIMIT_EXCEEDED");
});
