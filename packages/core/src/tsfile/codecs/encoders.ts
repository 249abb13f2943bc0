// Which encoder serves which type (TSEncodingBuilder.java). The bytes are those of the classes that
// it names, such as DeltaBinaryEncoder.java for TS_2DIFF.
import { TsFileError } from "../../base/errors.js";
import { type DataType, widthOf } from "../../base/types.js";
import type { Encoding, WriteEncoding } from "../types.js";
import { type EncodeKernel, type EncodeKernels, loadEncodeKernels } from "./encode-kernels.js";
import type { Encoder } from "./encoder.js";
import { endMarkOf } from "./gorilla.js";
import { workspace } from "./workspace.js";

const FOR_FLOATS: readonly WriteEncoding[] = ["PLAIN", "RLE", "TS_2DIFF", "GORILLA", "CHIMP"];
const FOR_INTEGERS: readonly WriteEncoding[] = [...FOR_FLOATS, "ZIGZAG"];
const FOR_TEXTS: readonly WriteEncoding[] = ["PLAIN", "DICTIONARY"];

/** The pairs that Apache's Java library allows. */
const ENCODINGS_OF: Readonly<Record<DataType, readonly WriteEncoding[]>> = {
  BOOLEAN: ["PLAIN", "RLE"],
  INT32: FOR_INTEGERS,
  INT64: FOR_INTEGERS,
  DATE: FOR_INTEGERS,
  TIMESTAMP: FOR_INTEGERS,
  FLOAT: FOR_FLOATS,
  DOUBLE: FOR_FLOATS,
  TEXT: FOR_TEXTS,
  STRING: FOR_TEXTS,
  BLOB: ["PLAIN"],
};

/** None of these loses anything. Java prefers RLE for booleans, which C++ cannot read. */
export const DEFAULT_ENCODINGS: Readonly<Record<DataType, WriteEncoding>> = {
  BOOLEAN: "PLAIN",
  INT32: "TS_2DIFF",
  INT64: "TS_2DIFF",
  DATE: "TS_2DIFF",
  TIMESTAMP: "TS_2DIFF",
  FLOAT: "GORILLA",
  DOUBLE: "GORILLA",
  TEXT: "PLAIN",
  STRING: "PLAIN",
  BLOB: "PLAIN",
};

/** What RLE and TS_2DIFF keep of a float, as in Apache's libraries. */
const DECIMALS = 2;

/** More than any encoding adds once per page: lengths, counts, an end mark, a padded group. */
const PAGE_OVERHEAD = 96;

/** The most bytes that a 32-bit varint takes. */
const LONGEST_VARINT = 5;

export function encodingsOf(type: DataType): readonly WriteEncoding[] {
  return ENCODINGS_OF[type];
}

/** Whether the encoding rounds values of this type, to two decimals. */
export function isLossy(type: DataType, encoding: Encoding): boolean {
  return isFloat(type) && (encoding === "RLE" || encoding === "TS_2DIFF");
}

export async function loadEncoder(type: DataType, encoding: Encoding): Promise<Encoder> {
  const allowed = encodingsOf(type);
  const chosen = allowed.find((candidate) => candidate === encoding);
  if (!chosen) {
    throw new TsFileError(
      "INVALID_OPTION",
      `${type} values cannot be written as ${encoding}; choose one of ${allowed.join(", ")}`,
    );
  }
  const kernels = await loadEncodeKernels();
  const encoder = exactEncoder(kernels, type, chosen);
  return isLossy(type, chosen) ? roundingEncoder(kernels, widthOf(type), encoder) : encoder;
}

function isFloat(type: DataType): boolean {
  return type === "FLOAT" || type === "DOUBLE";
}

function exactEncoder(kernels: EncodeKernels, type: DataType, encoding: WriteEncoding): Encoder {
  const width = widthOf(type);
  const isWide = width === 8;
  switch (encoding) {
    case "PLAIN":
      return plainEncoder(kernels, type);
    case "DICTIONARY":
      return dictionaryEncoder(kernels);
    case "RLE":
      if (type === "BOOLEAN") return encoderOf(kernels.encodeRuns8, 1);
      return encoderOf(isWide ? kernels.encodeRuns64 : kernels.encodeRuns32, width + 1);
    case "TS_2DIFF":
      return encoderOf(isWide ? kernels.encodeDeltas64 : kernels.encodeDeltas32, width + 1);
    case "ZIGZAG":
      return encoderOf(isWide ? kernels.encodeZigzag64 : kernels.encodeZigzag32, width * 1.25);
    case "GORILLA":
      return xorEncoder(kernels, type, isWide ? kernels.encodeGorilla64 : kernels.encodeGorilla32);
    case "CHIMP":
      return xorEncoder(kernels, type, isWide ? kernels.encodeChimp64 : kernels.encodeChimp32);
  }
}

function encoderOf(encode: EncodeKernel, mostBytesPerValue: number): Encoder {
  return {
    bound: (count, textBytes) => PAGE_OVERHEAD + count * mostBytesPerValue + textBytes,
    encode,
  };
}

function plainEncoder(kernels: EncodeKernels, type: DataType): Encoder {
  const width = widthOf(type);
  if (width === 0) return encoderOf(kernels.encodeTexts, LONGEST_VARINT);
  if (width === 1) return encoderOf(kernels.encodeBooleans, width);
  if (width === 8) return encoderOf(kernels.encodeFixed64, width);
  if (type === "FLOAT") return encoderOf(kernels.encodeFixed32, width);
  return encoderOf(kernels.encodeVarints32, LONGEST_VARINT);
}

function dictionaryEncoder({ encodeDictionary }: EncodeKernels): Encoder {
  const encode: EncodeKernel = (values, count, out) => {
    // The hash table stays at most half full.
    const slots = 2 ** (32 - Math.clz32(2 * count - 1));
    const codes = workspace.allocate(4 * count);
    return encodeDictionary(values, count, out, codes, workspace.allocate(4 * slots), slots);
  };
  // A value adds at most an entry's length, and a code in RLE.
  return encoderOf(encode, LONGEST_VARINT + 5);
}

/**
 * Apache's readers end a GORILLA or CHIMP page at the least integer, or at a NaN. Java's stops only
 * at its own NaN, but all are refused, so that no reader's way of comparing them matters.
 */
function xorEncoder(
  kernels: EncodeKernels,
  type: DataType,
  kernel: EncodeKernels["encodeGorilla32"],
): Encoder {
  const width = widthOf(type) === 8 ? 8 : 4;
  const endMark = endMarkOf(width, isFloat(type));
  const hasNaN = width === 8 ? kernels.hasNaN64 : kernels.hasNaN32;
  const hasLeast = width === 8 ? kernels.hasLeast64 : kernels.hasLeast32;
  const hasEndMark = isFloat(type) ? hasNaN : hasLeast;
  return {
    ...encoderOf((values, count, out) => kernel(values, count, out, endMark), width + 1),
    rejects: (values, count) => hasEndMark(values, count) === 1,
  };
}

/** NaN and huge values are refused: older readers do not know the bitmaps that could mark them. */
function roundingEncoder(kernels: EncodeKernels, width: number, integers: Encoder): Encoder {
  const kernel = width === 8 ? kernels.scale64 : kernels.scale32;
  const factor = 10 ** DECIMALS;

  function scale(values: number, count: number): number | undefined {
    const scaled = workspace.allocate(count * width);
    return kernel(values, count, scaled, factor) ? scaled : undefined;
  }

  return {
    bound: (count) => 1 + integers.bound(count, 0),
    rejects: (values, count) => scale(values, count) === undefined,
    encode(values, count, out) {
      const scaled = scale(values, count);
      if (scaled === undefined) throw new RangeError("a rejected float cannot be rounded");
      workspace.bytes[out] = DECIMALS;
      return integers.encode(scaled, count, out + 1);
    },
    round(values, count) {
      const floats = new (width === 8 ? Float64Array : Float32Array)(
        workspace.buffer,
        values,
        count,
      );
      // An integer has no negative zero, and adding zero takes that sign away.
      for (let i = 0; i < count; i++) floats[i] = Math.round(floats[i] * factor) / factor + 0;
    },
  };
}
