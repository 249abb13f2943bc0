import type { DataType } from "../../base/types.js";
import { loadCompressor } from "../codecs/compressors.js";
import { type EncodeKernels, loadEncodeKernels } from "../codecs/encode-kernels.js";
import type { Compressor, Encoder } from "../codecs/encoder.js";
import { loadEncoder } from "../codecs/encoders.js";
import type { Compression, Encoding } from "../types.js";
import type { FileFormat } from "./chunk-group.js";

export interface NamedEncoder extends Encoder {
  readonly name: Encoding;
}

/** The codecs of one file, loaded beforehand so that encoding never waits. */
export interface EncodeContext {
  readonly kernels: EncodeKernels;
  readonly compression: Compression;
  readonly compress: Compressor;
  readonly timeEncoder: NamedEncoder;
  /** For each type the chosen encoder, and then PLAIN for the chunks that it rejects. */
  readonly encoders: Readonly<Record<DataType, readonly [NamedEncoder, NamedEncoder]>>;
}

export async function loadContext({ encodings, compression }: FileFormat): Promise<EncodeContext> {
  const encoders = {} as Record<DataType, [NamedEncoder, NamedEncoder]>;
  for (const type of Object.keys(encodings) as DataType[]) {
    encoders[type] = [await named(type, encodings[type]), await named(type, "PLAIN")];
  }
  return {
    kernels: await loadEncodeKernels(),
    compression,
    compress: await loadCompressor(compression),
    // Java takes this encoding from its own settings, whatever the file says.
    timeEncoder: await named("INT64", "TS_2DIFF"),
    encoders,
  };
}

async function named(type: DataType, name: Encoding): Promise<NamedEncoder> {
  return { ...(await loadEncoder(type, name)), name };
}
