/** Random access to the bytes of one file. Implement it to read from a store of your own. */
export interface ByteSource {
  readonly byteLength: number;
  /** Names the file in messages. */
  readonly name?: string;
  /** The bytes from `start` up to `end`. Several calls may be under way at once. */
  slice(start: number, end: number): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
}

/** A file: its path or `file:` URL (in Node), its bytes, or a way to get them. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob | ByteSource;
