// The default limits. No input here holds what it declares, so a refusal by the limit shows that
// it came before any attempt to read that much.
import { tableFromArrays } from "apache-arrow";
import { expect, test } from "vitest";
import { readChunkHeader } from "../../src/tsfile/decode/headers.js";
import { Block, ByteReader } from "../../src/base/bytes/byte-reader.js";
import { ByteWriter } from "../../src/base/bytes/byte-writer.js";
import { inferSchema, readTsFile, type ReadOptions, writeTsFile } from "../../src/index.js";
import { inspectTsFile } from "../../src/internal/inspect.js";
import { bytesOf, failureOf } from "../support.js";

/** Version 2 gives a page's size and count fixed widths, so they can be changed in place. */
const FILE = "v2/java-0.10.0-late-column";

async function expectRefusal(bytes: Uint8Array, words: RegExp, options?: ReadOptions) {
  const { code, message } = await failureOf(readTsFile(bytes, options));
  expect([code, message]).toEqual(["LIMIT_EXCEEDED", expect.stringMatching(words)]);
}

async function withPageField(place: number, value: number) {
  const bytes = Buffer.from(bytesOf(FILE));
  const { offset } = (await inspectTsFile(bytes)).devices[0].series[0].chunks[0];
  const { start } = readChunkHeader(new ByteReader(new Block(0, bytes), offset), 2);
  bytes.writeInt32BE(value, start + place);
  return bytes;
}

/** A version 3 file without data, whose index of devices is a chain of nodes. */
function withIndexDepth(depth: number) {
  const out = new ByteWriter();
  out.append(Buffer.from("TsFile\x03\x02"));
  let start = 0;
  for (let level = depth; level > 0; level--) {
    const [child, isLeaf] = [start, level === depth];
    start = out.written().length;
    out.varint(isLeaf ? 0 : 1);
    if (!isLeaf) out.name("root.d");
    if (!isLeaf) out.int64(child);
    out.int64(start);
    out.byte(isLeaf ? 1 : 0);
  }
  out.int64(7); // where the data ends
  out.int32(out.written().length - start);
  out.append(Buffer.from("TsFile"));
  return out.written();
}

test.each([
  ["pageBytes", 0, 256 * 2 ** 20],
  ["pagePoints", 12, 64 * 2 ** 20],
])("a page is refused just over the default of %s", async (name, place, most) => {
  const over = await withPageField(place, most + 1);
  await expectRefusal(over, new RegExp(`limit of ${most}.*limits.${name}`));
  // Within the limit, it is the false number that is found.
  const within = await withPageField(place, most);
  expect((await failureOf(readTsFile(within))).code).toBe("CORRUPT");
  expect((await failureOf(readTsFile(over, { limits: { [name]: most + 1 } }))).code).toBe(
    "CORRUPT",
  );
});

test("an index may be 32 levels deep", async () => {
  expect((await readTsFile(withIndexDepth(32))).numRows).toBe(0);
  await expectRefusal(withIndexDepth(33), /32 levels.*limits.indexDepth/);
  expect((await readTsFile(withIndexDepth(33), { limits: { indexDepth: 33 } })).numRows).toBe(0);
});

test("a wide table may have 100,000 columns", async () => {
  const devices = Array.from({ length: 1001 }, (_, device) => `root.d${device}`);
  const values = devices.map((_, device) => (device === 0 ? 1 : null));
  const measurements = Array.from({ length: 99 }, (_, i) => [`m${i}`, values]);
  const rows = tableFromArrays({
    time: new BigInt64Array(devices.length),
    device_name: devices,
    everywhere: new Int32Array(devices.length),
    ...Object.fromEntries(measurements),
  });
  const { bytes } = await writeTsFile(rows, null);
  const options = { emptyColumns: true };
  await expectRefusal(bytes, /100100 columns.*narrow.*limits.wideColumns/, options);
  const raised = await inferSchema(bytes, { ...options, limits: { wideColumns: 100_100 } });
  expect(raised.fields).toHaveLength(1 + 100_100);
}, 60_000);

test("a filter may be nested 500 deep", async () => {
  const nested = (depth: number) => `${"(".repeat(depth)}time < 0${")".repeat(depth)}`;
  expect((await readTsFile(bytesOf(FILE), { filter: nested(500) })).numRows).toBe(0);
  const filter = nested(501);
  await expectRefusal(new Uint8Array(0), /500 levels.*limits.expressionDepth/, { filter });
  const raised = await readTsFile(bytesOf(FILE), { filter, limits: { expressionDepth: 501 } });
  expect(raised.numRows).toBe(0);
});
