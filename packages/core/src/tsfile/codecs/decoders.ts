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

interface Codec {
  /** The types that the encoding can hold. */
  readonly types: readonly DataType[];
  /** Returns a promise if its code is loaded on demand. */
  readonly decoder: (kernels: Kernels, format: ValueFormat) => Decoder | Promise<Decoder>;
}

/** The encodings left out cannot be read. */
const CODECS: Partial<Record<Encoding, Codec>> = {
  PLAIN: { types: ["BOOLEAN", ...NUMBERS, ...BINARIES], decoder: plainDecoder },
  DICTIONARY: { types: BINARIES, decoder: dictionaryDecoder },
  RLE: {
    types: ["BOOLEAN", ...NUMBERS],
    decoder: (kernels, { type }) =>
      FLOATS.includes(type)
        ? floatRunDecoder(kernels, numberWidth(type))
        : runDecoder(kernels, type === "BOOLEAN" ? 1 : numberWidth(type)),
  },
  TS_2DIFF: {
    types: NUMBERS,
    decoder: (kernels, { type }) =>
      FLOATS.includes(type)
        ? floatDeltaDecoder(kernels, numberWidth(type))
        : deltaDecoder(kernels, numberWidth(type)),
  },
  GORILLA: {
    types: NUMBERS,
    decoder: (kernels, { type }) =>
      gorillaDecoder(kernels, numberWidth(type), FLOATS.includes(type)),
  },
  ZIGZAG: {
    types: INTEGERS,
    decoder: (kernels, { type }) => zigzagDecoder(kernels, numberWidth(type)),
  },
  GORILLA_V1: { types: FLOATS, decoder: rareDecoder },
  REGULAR: { types: INTEGERS, decoder: rareDecoder },
  CHIMP: { types: NUMBERS, decoder: rareDecoder },
  SPRINTZ: { types: NUMBERS, decoder: rareDecoder },
  RLBE: { types: NUMBERS, decoder: rareDecoder },
  CAMEL: { types: ["DOUBLE"], decoder: rareDecoder },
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

  const codec = codecOf(format);
  const decoder = kernels && codec.decoder(kernels, format);
  if (typeof decoder === "function") return remember(format, decoder);
  return (decoder ?? load(codec, format)).then((ready) => remember(format, ready));
}

function codecOf({ type, encoding }: ValueFormat): Codec {
  const codec = CODECS[encoding];
  if (codec?.types.includes(type)) return codec;
  const unsupported = codec
    ? `${type} values in the ${encoding} encoding`
    : `the ${encoding} encoding`;
  throw new DataFault(
    `${unsupported} cannot be read; leave this column out, or write it again with another encoding`,
    "UNSUPPORTED",
  );
}

async function load(codec: Codec, format: ValueFormat): Promise<Decoder> {
  kernels = await loadKernels();
  return codec.decoder(kernels, format);
}

function remember({ type, encoding, version }: ValueFormat, decoder: Decoder): Decoder {
  const byType = loaded[version].get(encoding) ?? new Map<DataType, Decoder>();
  loaded[version].set(encoding, byType.set(type, decoder));
  return decoder;
}

async function rareDecoder(_: Kernels, format: ValueFormat): Promise<Decoder> {
  const { loadRareDecoder } = await import("./rare-decoders.js");
  return loadRareDecoder(format);
}

function numberWidth(type: DataType): 4 | 8 {
  return widthOf(type) === 8 ? 8 : 4;
}
