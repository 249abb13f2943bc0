// Reads the two ends of a file, which tell its version and whether it was finished
// (TsFileIOWriter.java).
import type { Block } from "../../base/bytes/byte-reader.js";
import { DataFault, locate, TsFileError } from "../../base/errors.js";
import { MAGIC } from "../../base/types.js";
import type { ByteRange } from "../../storage/byte-ranges.js";
import type { Input } from "../../storage/input.js";
import type { FormatVersion } from "../types.js";

/** The magic and the longest version mark. */
const HEAD_BYTES = 12;

const GZIP_MAGIC = "\x1f\x8b";

/** The IoTDB releases whose formats came before version 2. */
export type LegacyRelease = 0.8 | 0.9;

/** What a file's first bytes say about it. */
export interface Head {
  readonly version: FormatVersion;
  readonly release?: LegacyRelease;
  /** Where the chunks start. */
  readonly size: number;
  /** What a sealed file ends with. */
  readonly seal: string;
}

/** The known versions, by the bytes that follow the magic. */
const HEADS = new Map<string, Head>([
  ["000002", { version: 2, size: HEAD_BYTES, seal: MAGIC }],
  ["\x03", { version: 3, size: MAGIC.length + 1, seal: MAGIC }],
  ["\x04", { version: 4, size: MAGIC.length + 1, seal: MAGIC }],
  ["000001", { version: 2, release: 0.9, size: HEAD_BYTES, seal: MAGIC }],
  ["v0.8.0", { version: 2, release: 0.8, size: HEAD_BYTES, seal: `${MAGIC}v0.8.0` }],
]);

/** Reads the head, and with it the tail, which `findFooter` needs next. */
export async function readHead(input: Input): Promise<Head> {
  const tailStart = Math.max(0, input.size - input.readCost);
  const [head, tail] = await input.readAll([
    { start: 0, end: Math.min(HEAD_BYTES, input.size) },
    { start: tailStart, end: input.size },
  ]);
  input.tail = tail;
  return identify(input, head);
}

function identify({ name, size }: Input, block: Block): Head {
  if (size === 0) throw new TsFileError("NOT_A_TSFILE", `${name} is empty, so it is not a TsFile.`);
  const text = letters(block.slice(0, Math.min(HEAD_BYTES, size)));
  if (!text.startsWith(MAGIC)) {
    const advice = text.startsWith(GZIP_MAGIC)
      ? " It is compressed with gzip: unpack it first."
      : "";
    throw new TsFileError(
      "NOT_A_TSFILE",
      `${name} is not a TsFile: it does not start with the magic bytes "${MAGIC}".${advice}`,
    );
  }
  const mark = text.slice(MAGIC.length);
  for (const [known, head] of HEADS) {
    // A file that ends within its mark is an unsealed one without data, whatever its version.
    if (mark.startsWith(known) || known.startsWith(mark)) return head;
  }

  const reason = /^v0\.[0-7]\.\d$/.test(mark)
    ? `has the Thrift-based format of TsFile ${mark.slice(1)}, from before 0.8`
    : `has the unknown format version ${mark.charCodeAt(0)}`;
  throw new TsFileError(
    "UNSUPPORTED_VERSION",
    `${name} ${reason}. Versions 2, 3 and 4 and the files of IoTDB 0.8 and 0.9 can be read; ` +
      "export its data with the library that wrote it.",
  );
}

export async function findFooter(input: Input, head: Head): Promise<ByteRange> {
  // The footer is followed by its size and the seal.
  const end = input.size - 4 - head.seal.length;
  if (end < head.size) throw unsealed(input.name);
  const tail = await input.read(end, input.size);
  if (letters(tail.slice(end + 4, input.size)) !== head.seal) throw unsealed(input.name);
  const size = tail.view.getInt32(end - tail.start);
  if (size <= 0 || size > end - head.size) {
    const fault = new DataFault(`it is ${size}, but the file has ${input.size} bytes`);
    throw locate(fault, input.name, "the footer's size", end);
  }
  return { start: end - size, end };
}

function unsealed(name: string): TsFileError {
  return new TsFileError(
    "UNSEALED",
    `${name} is unsealed: it has no footer, so it is truncated or still being written. ` +
      "Wait for its writer to close it, copy it again, or read its complete part with `recover`.",
  );
}

function letters(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
