// Decodes the times of a page without the statistics that would say how many there are.
import { DataFault } from "../../base/errors.js";
import { Cursor } from "../codecs/cursor.js";
import { decompressorFor } from "../codecs/decompressors.js";
import { loadKernels } from "../codecs/kernels.js";
import { workspace } from "../codecs/workspace.js";
import { checkLimit } from "../decode/read-chunk.js";
import { loadRowKernels } from "../decode/row-kernels.js";
import { NO_POINTS } from "../metadata/gather-series.js";
import type { Encoding, Page } from "../types.js";
import type { FoundChunk, Scan } from "./scan-chunk.js";

/**
 * Evenly spaced times take no bytes, so a damaged page could claim any number of them. A real
 * writer starts a block of 24 bytes after every 129 times, which is over a bit for each.
 */
const MOST_FREE_TIMES = 2 ** 20;

export interface Times {
  readonly values: BigInt64Array;
  readonly isAscending: boolean;
}

/**
 * A page's body. It is copied out of the workspace, which other code may reuse during an `await`.
 */
export async function readBody(scan: Scan, chunk: FoundChunk, page: Page): Promise<Uint8Array> {
  const { pageBytes } = scan.limits;
  checkLimit(page.size, "bytes", "pageBytes", pageBytes);
  // No compressor doubles its input.
  if (page.end - page.start > 2 * page.size + 1024) throw new DataFault("a page has a wrong size");
  const decompressor = await decompressorFor(chunk.header.compression);
  const stored = (await scan.window.cover(page.start, page.end)).slice(page.start, page.end);
  if (decompressor.kind !== "kernel") return decompressor.inflate(stored, page.size);
  workspace.reset();
  const address = decompressor.inflate(stored, page.size);
  return workspace.bytes.slice(address, address + page.size);
}

/** Undefined if the bytes are not of this encoding, or it does not tell their number. */
export async function decodeTimes(
  scan: Scan,
  bytes: Uint8Array,
  encoding: Encoding,
  knownCount?: number,
): Promise<Times | undefined> {
  const count = knownCount ?? (await countTimes(bytes, encoding));
  if (!Number.isInteger(count) || count <= 0) return undefined;
  checkLimit(count, "points", "pagePoints", scan.limits.pagePoints);
  const decoder = await scan.dialect.decoderFor({ type: "INT64", encoding, version: scan.version });
  const kernels = await loadRowKernels();
  workspace.reset();
  const start = workspace.store(bytes);
  const address = decoder(start, start + bytes.length, count, NO_POINTS);
  return {
    values: new BigInt64Array(workspace.buffer, address, count).slice(),
    isAscending: kernels.isAscending(address, count) !== 0,
  };
}

async function countTimes(bytes: Uint8Array, encoding: Encoding): Promise<number> {
  if (encoding === "PLAIN") return bytes.length / 8;
  if (encoding !== "TS_2DIFF") return 0;
  const { countDeltas } = await loadKernels();
  workspace.reset();
  const start = workspace.store(bytes);
  const count = countDeltas(start, start + bytes.length, 8);
  return count <= Math.max(8 * bytes.length, MOST_FREE_TIMES) ? count : 0;
}

/**
 * The file does not record how a plain series' times are encoded. A few PLAIN times can pass for
 * a block of TS_2DIFF, and the other way round; then the number of values decides.
 */
export async function readPlainTimes(scan: Scan, chunk: FoundChunk, page: Page): Promise<Times> {
  const body = await readBody(scan, chunk, page);
  workspace.reset();
  const address = workspace.store(body.subarray(0, 5));
  const cursor = new Cursor(address, address + Math.min(body.length, 5));
  const size = cursor.varint();
  const start = cursor.at - address;
  if (start + size > body.length) throw new DataFault("its times are longer than its page");

  const bytes = body.subarray(start, start + size);
  const deltas = await decodeTimes(scan, bytes, "TS_2DIFF").catch((error: unknown) => {
    // The first half of a PLAIN time can pass for a huge count.
    if (error instanceof DataFault && size % 8 === 0) return undefined;
    throw error;
  });
  const plain = await decodeTimes(scan, bytes, "PLAIN");
  if (deltas && !plain?.isAscending) return deltas;

  const fitting: Times[] = [];
  for (const times of [deltas, plain]) {
    const values = body.subarray(start + size);
    if (times && (await holdsValues(scan, chunk, values, times.values.length))) fitting.push(times);
  }
  if (fitting.length !== 1) throw unknownTimes();
  return fitting[0];
}

async function holdsValues(
  { dialect, version }: Scan,
  { header }: FoundChunk,
  bytes: Uint8Array,
  count: number,
): Promise<boolean> {
  const type = header.type === "OBJECT" || header.type === "VECTOR" ? "BLOB" : header.type;
  try {
    const decoder = await dialect.decoderFor({ type, encoding: header.encoding, version });
    workspace.reset();
    const start = workspace.store(bytes);
    decoder(start, start + bytes.length, count, NO_POINTS);
    return true;
  } catch (error) {
    if (error instanceof DataFault) return false;
    throw error;
  }
}

export function unknownTimes(): DataFault {
  return new DataFault("its times cannot be read as TS_2DIFF or PLAIN");
}
