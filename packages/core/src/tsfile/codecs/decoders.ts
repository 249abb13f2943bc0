import { DataFault } from "../../base/errors.js";
import { type DataType, widthOf } from "../../base/types.js";
import type { Encoding, FormatVersion } from "../types.js";
import type { Decoder, ValueFormat } from "./codec.js";
import { dictionaryDecoder } from "./dictionary.js";
import { gorillaDecoder } from "./gorilla.js";
import { type Kernels, loadKernels } from "./kernels.js";
import { plainDecoder } from "./plain.js";
import { floatRunDecoder, runDecoder } from "./rle.js";
import { deltaDecoder } from "./ts-2diff.js";
import { floatDeltaDecoder } from "./ts-2diff-floats.js";
import { zigzagDecoder } from "./zigzag.js";

const INTEGERS: readonly DataType[] = ["INT32", "INT64", "DATE", "TIMESTAMP"];
const FLOATS: readonly DataType[] = ["FLOAT", "DOUBLE"];
const NUMBERS: readonly DataType[] = [...INTEGERS, ...FLOATS];
const BINARIES: readonly DataType[] = ["TEXT", "STRING", "BLOB"];

/** The types that each encoding can hold. The encodings left out have no decoder. */
const TYPES_OF: Partial<Record<Encoding, readonly DataType[]>> = {
  PLAIN: ["BOOLEAN", ...NUMBERS, ...BINARIES],
  DICTIONARY: BINARIES,
  RLE: ["BOOLEAN", ...NUMBERS],
  TS_2DIFF: NUMBERS,
  GORILLA_V1: FLOATS,
  REGULAR: INTEGERS,
  GORILLA: NUMBERS,
  ZIGZAG: INTEGERS,
  CHIMP: NUMBERS,
  SPRINTZ: NUMBERS,
  RLBE: NUMBERS,
  CAMEL: ["DOUBLE"],
};

// Nested, so that the look-up made for every chunk builds no key.
type DecodersByType = Map<DataType, Decoder>;
const loaded: Record<FormatVersion, Map<Encoding, DecodersByType>> = {
  2: new Map(),
  3: new Map(),
  4: new Map(),
};

let kernels: Kernels | undefined;

/** Returns a promise only while the code for this format has yet to be loaded. */
export function decoderFor(format: ValueFormat): Decoder | Promise<Decoder> {
  const known = loaded[format.version].get(format.encoding)?.get(format.type);
  if (known) return known;

  checkSupported(format);
  const decoder = kernels && commonDecoder(kernels, format);
  return decoder ? remember(format, decoder) : load(format);
}

function checkSupported({ type, encoding }: ValueFormat): void {
  const types = TYPES_OF[encoding];
  if (types?.includes(type)) return;
  const unsupported = types
    ? `${type} values in the ${encoding} encoding`
    : `the ${encoding} encoding`;
  throw new DataFault(
    `${unsupported} cannot be read; leave this column out, or write it again with another encoding`,
    "UNSUPPORTED",
  );
}

async function load(format: ValueFormat): Promise<Decoder> {
  kernels = await loadKernels();
  const decoder = commonDecoder(kernels, format);
  if (decoder) return remember(format, decoder);
  const { loadRareDecoder } = await import("./rare-decoders.js");
  return remember(format, await loadRareDecoder(format));
}

function remember({ type, encoding, version }: ValueFormat, decoder: Decoder): Decoder {
  const byType = loaded[version].get(encoding) ?? new Map<DataType, Decoder>();
  loaded[version].set(encoding, byType.set(type, decoder));
  return decoder;
}

function commonDecoder(kernels: Kernels, format: ValueFormat): Decoder | undefined {
  const width = widthOf(format.type) === 8 ? 8 : 4;
  const isFloat = FLOATS.includes(format.type);
  switch (format.encoding) {
    case "PLAIN":
      return plainDecoder(kernels, format);
    case "GORILLA":
      return gorillaDecoder(kernels, width, isFloat);
    case "TS_2DIFF":
      return isFloat ? floatDeltaDecoder(kernels, width) : deltaDecoder(kernels, width);
    case "RLE":
      if (isFloat) return floatRunDecoder(kernels, width);
      return runDecoder(kernels, format.type === "BOOLEAN" ? 1 : width);
    case "ZIGZAG":
      return zigzagDecoder(kernels, width);
    case "DICTIONARY":
      return dictionaryDecoder(kernels);
    default:
      return undefined;
  }
}
