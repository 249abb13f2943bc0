/** Random access to the bytes of one file. Implement it to read from a store of your own. */
export interface ByteSource {
  readonly byteLength: number;
  /** Names the file in messages. */
  readonly name?: string;
  /**
   * Text that differs once the bytes have changed, such as an ETag. It is looked at after each
   * read, so it may be a getter.
   */
  readonly stamp?: string | undefined;
  /** The bytes from `start` up to `end`. Several calls may be under way at once. */
  slice(start: number, end: number): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
}

/** A path, directory, glob or URL; a file's bytes; or a way to get them. */
export type SingleSource = string | URL | Uint8Array | ArrayBuffer | Blob | ByteSource;

/** Where a table's files are. */
export type Source = SingleSource | readonly SingleSource[];

/** The extensions of the files in which IoTDB records deletions, beside a TsFile. */
export const MODS_FORMATS = ["mods", "mods2"] as const;

export interface ModsFile {
  readonly name: string;
  readonly format: (typeof MODS_FORMATS)[number];
  readonly bytes: Uint8Array;
}
