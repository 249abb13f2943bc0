// Each decoder and decompressor by itself, on pages that Apache's libraries wrote.
import { inspectTsFile } from "@tsfile-js/core/internal/inspect";
import { decoderFor } from "../../../packages/core/dist/tsfile/codecs/decoders.js";
import { decompressorFor } from "../../../packages/core/dist/tsfile/codecs/decompressors.js";
import { workspace } from "../../../packages/core/dist/tsfile/codecs/workspace.js";
import {
  readChunkHeader,
  readPageHeader,
} from "../../../packages/core/dist/tsfile/decode/headers.js";
import { Block, ByteReader } from "../../../packages/core/dist/base/bytes/byte-reader.js";
import { widthOf } from "../../../packages/core/dist/base/types.js";
import { groupBy } from "../../../packages/core/dist/base/lists.js";
import { damageBytes, EDGES } from "../damage-bytes.js";
import { corpusFiles } from "../samples.js";

/**
 * @import { DataType } from "../../../packages/core/dist/base/types.js"
 * @import { FormatVersion } from "../../../packages/core/dist/tsfile/types.js"
 * @import { Random } from "../random.js"
 * @import { Target } from "../targets.js"
 */

const SAMPLES = /codecs|compressor|edge-|decimals|regular|camel|long-runs|sentinels/;

/** The reader's default limits, which it checks before it calls a codec. */
const MOST_POINTS = 2 ** 26;
const MOST_BYTES = 2 ** 28;

/** @returns {Promise<Target>} */
export async function decoders() {
  const pages = (await firstPages()).filter(({ header }) => header.role !== "time");
  const kinds = [...groupBy(pages, ({ header }) => `${header.encoding} ${header.type}`)];
  return {
    isBare: true,
    next(random) {
      const [kind, samples] = random.pick(kinds);
      const { name, version, header, page, stored } = random.pick(samples);
      const type = /** @type {DataType} */ (header.type);
      const count = Math.max(1, damageSize(page.statistics.count, MOST_POINTS, random));
      async function run() {
        const decode = await decoderFor({ type, encoding: header.encoding, version });
        const body = await inflate(header.compression, stored, page.size);
        const bytes = damageBytes(body.subarray(valuesStart(body, header.role)), random);
        workspace.reset();
        const start = workspace.store(bytes);
        const values = decode(start, start + bytes.length, count, page.statistics);
        if (widthOf(type) === 0) checkOffsets(values, count);
      }
      return { about: `${count} values of ${kind} from ${name}`, run };
    },
  };
}

/** @returns {Promise<Target>} */
export async function decompressors() {
  const kinds = [...groupBy(await firstPages(), ({ header }) => header.compression)];
  return {
    isBare: true,
    next(random) {
      const [compression, samples] = random.pick(kinds);
      const { name, page, stored } = random.pick(samples);
      const size = damageSize(page.size, MOST_BYTES, random);
      async function run() {
        const { length } = await inflate(compression, damageBytes(stored, random), size);
        if (length !== size) throw new Error(`It gave ${length} bytes.`);
      }
      return { about: `${size} bytes of ${compression} from ${name}`, run };
    },
  };
}

/**
 * Most sizes are left true, so that the damage to the bytes is reached.
 * @param {number} size
 * @param {number} most
 * @param {Random} random
 */
function damageSize(size, most, random) {
  if (!random.oneIn(8)) return size;
  return Math.min(random.pick([size - 1, size + 1, random.pick(EDGES)]), most);
}

/** The first page of each chunk, if it holds values. */
async function firstPages() {
  const files = corpusFiles(["v2", "v4-tree", "cpp"]).filter(({ name }) => SAMPLES.test(name));
  const pages = [];
  for (const { name, bytes } of files) {
    const report = await inspectTsFile(bytes);
    const version = /** @type {FormatVersion} */ (report.version);
    const chunks = report.devices.flatMap(({ series }) => series.flatMap((one) => one.chunks));
    for (const { offset, points } of chunks) {
      const reader = new ByteReader(new Block(0, bytes), offset);
      const header = readChunkHeader(reader, version);
      if (points === 0) continue;
      const statistics = { count: points, start: 0n, end: 0n, values: () => ({}) };
      const page = readPageHeader(reader, version, header, statistics);
      const stored = bytes.subarray(page.start, page.end);
      if (page.statistics.count > 0) pages.push({ name, version, header, page, stored });
    }
  }
  return pages;
}

/**
 * @param {Parameters<typeof decompressorFor>[0]} compression
 * @param {Uint8Array} stored
 * @param {number} size
 */
async function inflate(compression, stored, size) {
  const decompressor = await decompressorFor(compression);
  if (decompressor.kind !== "kernel") return decompressor.inflate(stored, size);
  workspace.reset();
  const address = decompressor.inflate(stored, size);
  return workspace.bytes.slice(address, address + size);
}

/**
 * The values follow a bitmap in an aligned page, and the times in a plain one.
 * @param {Uint8Array} body
 * @param {string} role
 */
function valuesStart(body, role) {
  const reader = new ByteReader(new Block(0, body));
  const size = role === "value" ? Math.ceil(reader.int32() / 8) : reader.varint();
  return reader.offset + size;
}

/**
 * The reader copies texts by these offsets without looking at them.
 * @param {number} address
 * @param {number} count
 */
function checkOffsets(address, count) {
  const offsets = new Int32Array(workspace.buffer, address, count + 1);
  const ascend = offsets.every((offset, i) => (i === 0 ? offset === 0 : offset >= offsets[i - 1]));
  const end = address + offsets.byteLength + offsets[count];
  if (!ascend || end > workspace.allocate(0)) throw new Error("The texts' offsets are wrong.");
}
