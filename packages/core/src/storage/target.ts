import type { ByteSource } from "./byte-source.js";

/** A path, or a `file:`, `hdfs:`, `webhdfs:` or `swebhdfs:` URL. */
export type Target = string | URL;

export interface ByteSink {
  /** Appends. The bytes must stay unchanged until this resolves; await it before the next call. */
  write(bytes: Uint8Array): Promise<void>;
}

/** A file that nobody sees until it is committed. */
export interface Draft extends ByteSink {
  /** Ends the writing, and gives what was written. It can be read until `discard`. */
  readBack(): Promise<ByteSource>;
  /** Flushes the file and gives it its name. A draft in memory returns its bytes. */
  commit(): Promise<Uint8Array | undefined>;
  /** Never fails, and does nothing after a commit. */
  discard(): Promise<void>;
}

/** Where one file is to go. */
export interface Destination {
  /** For messages. */
  readonly name: string;
  /** The last name in the path; undefined in memory. */
  readonly fileName: string | undefined;
  /** Several drafts may be open at once, and one of them committed. */
  begin(): Promise<Draft>;
}
