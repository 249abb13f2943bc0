// The two ends of a file: what it is, which version, and whether it was finished.
import { DataFault, locate, TsFileError } from "../errors.js";
import type { Block } from "../format/byte-reader.js";
import { MAGIC } from "../format/markers.js";
import type { FormatVersion } from "../format/types.js";
import type { ByteRange } from "../source/byte-ranges.js";
import type { Input } from "../source/input.js";

/** The magic and the longest version mark. */
const HEAD_BYTES = 12;

/** The footer's size and the magic. */
const TAIL_BYTES = 4 + MAGIC.length;

export interface Envelope {
  readonly version: FormatVersion;
  readonly footer: ByteRange;
}

export async function readEnvelope(input: Input): Promise<Envelope> {
  const tailStart = Math.max(0, input.size - input.readCost);
  const [head, tail] = await input.readAll([
    { start: 0, end: Math.min(HEAD_BYTES, input.size) },
    { start: tailStart, end: input.size },
  ]);
  input.tail = tail;
  const version = versionOf(input, head);
  return {
    version,
    footer: findFooter(input, tail, version === 2 ? HEAD_BYTES : MAGIC.length + 1),
  };
}

function versionOf({ name, size }: Input, head: Block): FormatVersion {
  if (size === 0) throw new TsFileError("NOT_A_TSFILE", `${name} is empty, so it is not a TsFile.`);
  const text = letters(head.slice(0, Math.min(HEAD_BYTES, size)));
  if (!text.startsWith(MAGIC)) {
    throw new TsFileError(
      "NOT_A_TSFILE",
      `${name} is not a TsFile: it does not start with the magic bytes "${MAGIC}".`,
    );
  }
  const mark = text.slice(MAGIC.length);
  if (mark.startsWith("\x03")) return 3;
  if (mark.startsWith("\x04")) return 4;
  if (mark === "000002") return 2;
  if ("000002".startsWith(mark)) throw unsealed(name);

  let reason: string;
  if (mark === "000001" || mark === "v0.8.0") {
    reason = `has the format of IoTDB ${mark === "000001" ? "0.9" : "0.8"}`;
  } else if (/^v0\.\d\.\d$/.test(mark)) {
    reason = `has the Thrift-based format of TsFile ${mark.slice(1)}, from before 0.8`;
  } else {
    reason = `has the unknown format version ${mark.charCodeAt(0)}`;
  }
  throw new TsFileError(
    "UNSUPPORTED_VERSION",
    `${name} ${reason}. Versions 2, 3 and 4 can be read; ` +
      "export its data with the library that wrote it.",
  );
}

function findFooter(input: Input, tail: Block, headSize: number): ByteRange {
  const end = input.size - TAIL_BYTES;
  if (end < headSize || letters(tail.slice(end + 4, input.size)) !== MAGIC) {
    throw unsealed(input.name);
  }
  const size = tail.view.getInt32(end - tail.start);
  if (size <= 0 || size > end - headSize) {
    const fault = new DataFault(`it is ${size}, but the file has ${input.size} bytes`);
    throw locate(fault, input.name, "the footer's size", end);
  }
  return { start: end - size, end };
}

function unsealed(name: string): TsFileError {
  return new TsFileError(
    "UNSEALED",
    `${name} is unsealed: it has no footer, so it is truncated or still being written. ` +
      "Wait for its writer to close it, or copy it again.",
  );
}

function letters(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}
