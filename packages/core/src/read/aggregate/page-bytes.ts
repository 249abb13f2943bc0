// Reads pages and headers of a local file without waiting, into one buffer that stays in the
// processor's cache. Fresh memory for each read would cost more than the decoding.

import { Block } from "../../base/bytes/byte-reader.js";
import type { Input } from "../../storage/input.js";
import { workspace } from "../../tsfile/codecs/workspace.js";
import { bytesAt } from "../../tsfile/decode/append-values.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { readPagesNow } from "../../tsfile/decode/read-chunk.js";
import type { Chunk, StoredPage, TsFile } from "../../tsfile/metadata/model.js";

/** Small pages that lie this close together are read in one call, with those that follow. */
const NEAR = 16 * 1024;
const MOST_AHEAD = 128 * 1024;
const HEADER_BYTES = 256;
/** About what the header of a page takes in the cache. */
const KEPT_BYTES = 400;
/** After this many files, check that none has changed, while their descriptors are still open. */
const MOST_UNCHECKED = 16;

const buffer = new Uint8Array(2 ** 20);
/** What the buffer holds. All tasks of a thread share it, since none keeps bytes while it waits. */
let holder: { input: Input; block: Block } | undefined;

export class PageBytes {
  private readonly unchecked = new Set<Input>();
  /** Grows while the reads lie close together. */
  private ahead = 0;

  /** The block is good until the next call. */
  read({ input, dataEnd }: TsFile, start: number, end: number): Block {
    const last = holder?.input === input ? holder.block : undefined;
    if (last?.holds(start, end)) return last;
    this.note(input);
    const isDense = last && end - start < NEAR && start > last.start && start - last.end < NEAR;
    this.ahead = isDense ? Math.min(2 * this.ahead + 1024, MOST_AHEAD) : 0;
    // Read a little before `start` too, since chunks are not requested in the file's order.
    const from = Math.max(start - (this.ahead >> 4), 0);
    const to = Math.max(end, Math.min(start + this.ahead, dataEnd));
    const bytes =
      to - from > buffer.length ? new Uint8Array(to - from) : buffer.subarray(0, to - from);
    holder = undefined;
    input.readNow(from, to, bytes);
    const block = new Block(from, bytes);
    if (bytes.buffer === buffer.buffer) holder = { input, block };
    return block;
  }

  /** A page's stored bytes. A large page is read straight into the workspace, which spares a copy. */
  bodyOf(file: TsFile, { start, end }: StoredPage): Uint8Array {
    if (end - start < NEAR) return this.read(file, start, end).slice(start, end);
    const bytes = bytesAt(workspace.allocate(end - start), end - start);
    this.note(file.input);
    file.input.readNow(start, end, bytes);
    return bytes;
  }

  pagesOf(context: DecodeContext, chunk: Chunk): readonly StoredPage[] {
    const { file } = context;
    const pages = readPagesNow(context, chunk, HEADER_BYTES, (start, end) =>
      this.read(file, start, end),
    );
    if (file.cache?.admitToIndex(KEPT_BYTES * pages.length)) chunk.pages = pages;
    return pages;
  }

  /** Must pass before anything that was read is handed on. */
  checkUnchanged(): void {
    for (const input of this.unchecked) input.checkUnchanged();
    this.unchecked.clear();
    holder = undefined;
  }

  private note(input: Input): void {
    if (this.unchecked.size >= MOST_UNCHECKED) this.checkUnchanged();
    this.unchecked.add(input);
  }
}
