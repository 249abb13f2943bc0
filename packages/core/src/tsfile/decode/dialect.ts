import { decoderFor } from "../codecs/decoders.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import { readChunkHeader, readPageHeader } from "./headers.js";

/** How a file's chunks are read. The formats from before version 2 bring their own. */
export interface Dialect {
  readonly release?: LegacyRelease;
  readonly readChunkHeader: typeof readChunkHeader;
  readonly readPageHeader: typeof readPageHeader;
  readonly decoderFor: typeof decoderFor;
}

const CURRENT: Dialect = { readChunkHeader, readPageHeader, decoderFor };

export function dialectOf({ dialect }: { readonly dialect?: Dialect | undefined }): Dialect {
  return dialect ?? CURRENT;
}
