import { Block, ByteReader } from "../base/bytes/byte-reader.js";
import { DataFault, locate, messageOf, throwIfAborted, TsFileError } from "../base/errors.js";
import { mapInParallel } from "../base/parallel.js";
import { unlessAborted } from "../base/waiting.js";
import { type ByteRange, type MergedRange, mergeRanges } from "./byte-ranges.js";
import type { ByteSource } from "./byte-source.js";

/**
 * A byte source that we opened ourselves. A read fails rather than give another version's bytes.
 */
export interface OpenSource extends ByteSource {
  readonly name: string;
  /** The version that was opened. Undefined if it cannot be known. */
  readonly stamp?: string | undefined;
  /** Whether a stamp other than its own stands for the same bytes. Ask through `isVersion`. */
  alsoAnswersTo?(stamp: string, mayBeCopy: boolean): boolean;
  /** So many bytes take about as long to transfer as one more read would. */
  readonly readCost?: number;
  /** Equal keys mean equal bytes. Undefined where that is not certain. It holds no secret. */
  readonly cacheKey?: string | undefined;
  /** Copies bytes to the start of `into` and gives their count. It does not look for changes. */
  readNow?(start: number, end: number, into: Uint8Array): number;
  /** Throws if the bytes that `readNow` gave may be another version's. */
  checkUnchanged?(): void;
  close?(): void;
  /** Undoes `close`, for a source whose reads would otherwise be slow from then on. */
  reopen?(): void;
}

/** What all the files of one read share. */
export interface ReadContext {
  readonly signal: AbortSignal | undefined;
  bytesRead: number;
}

/** The `readCost` of a source that does not give one. */
export const LOCAL_READ_COST = 1024;

/** An open file. Every read is checked against the file's size, counted, and can be cancelled. */
export class Input {
  readonly name: string;
  readonly size: number;
  readonly readCost: number;
  /** The end of the file, read to find the footer. In a small file it serves most other reads. */
  tail: Block | undefined;
  readonly source: OpenSource;
  private readonly context: ReadContext;

  constructor(source: OpenSource, context: ReadContext) {
    this.source = source;
    this.context = context;
    this.name = source.name;
    this.size = source.byteLength;
    this.readCost = source.readCost ?? LOCAL_READ_COST;
  }

  /** A block that holds at least these bytes. */
  async read(start: number, end: number): Promise<Block> {
    this.checkRange(start, end);
    if (this.tail?.holds(start, end)) return this.tail;
    if (start === end) return new Block(start, new Uint8Array(0));

    const bytes = await this.fetch(start, end);
    this.count(bytes.length, start, end);
    return new Block(start, bytes);
  }

  get canReadNow(): boolean {
    return this.source.readNow !== undefined;
  }

  /**
   * Fills the start of `into` without waiting, or returns false if the source cannot. The bytes
   * must not be trusted until `checkUnchanged` has passed, which can cover many such reads.
   */
  readNow(start: number, end: number, into: Uint8Array): boolean {
    if (!this.source.readNow) return false;
    this.checkRange(start, end);
    if (into.length < end - start) throw new RangeError("The buffer is shorter than the range.");
    let length: number;
    try {
      length = this.source.readNow(start, end, into);
    } catch (error) {
      throw this.explain(error, start);
    }
    // A change explains missing bytes better than their count does.
    if (length !== end - start) this.checkUnchanged();
    this.count(length, start, end);
    return true;
  }

  checkUnchanged(): void {
    this.source.checkUnchanged?.();
  }

  /** A block for each range, from as few reads as is worthwhile. */
  async readAll(ranges: readonly ByteRange[]): Promise<Block[]> {
    const blocks = new Array<Block>(ranges.length);
    const requests = mergeRanges(ranges, this.readCost);
    const fetch = async ({ start, end, members }: MergedRange): Promise<void> => {
      const block = await this.read(start, end);
      for (const member of members) blocks[member] = block;
    };
    await (requests.length === 1 ? fetch(requests[0]) : mapInParallel(requests, fetch));
    return blocks;
  }

  /** Reads and parses each range. A fault is reported as lying in `part` of the file. */
  async parseAll<Range extends ByteRange>(
    ranges: readonly Range[],
    part: string,
    parse: (reader: ByteReader, range: Range) => void,
  ): Promise<void> {
    const blocks = await this.readAll(ranges);
    ranges.forEach((range, index) => {
      this.parse(blocks[index], range, part, parse);
    });
  }

  parse<Range extends ByteRange>(
    block: Block,
    range: Range,
    part: string,
    parse: (reader: ByteReader, range: Range) => void,
  ): void {
    try {
      if (range.end < range.start) throw new DataFault("it ends before it starts");
      parse(new ByteReader(block, range.start, range.end), range);
    } catch (error) {
      throw locate(error, this.name, part, range.start);
    }
  }

  close(): void {
    this.source.close?.();
  }

  private async fetch(start: number, end: number): Promise<Uint8Array> {
    try {
      // A user's byte source knows nothing of the signal, and may never answer.
      const reading = Promise.resolve(this.source.slice(start, end));
      const result = await unlessAborted(reading, this.context.signal);
      // A plain view, since a Buffer's own methods are slower and behave differently.
      return ArrayBuffer.isView(result)
        ? new Uint8Array(result.buffer, result.byteOffset, result.byteLength)
        : new Uint8Array(result);
    } catch (error) {
      throwIfAborted(this.context.signal);
      throw this.explain(error, start);
    }
  }

  private checkRange(start: number, end: number): void {
    throwIfAborted(this.context.signal);
    if (start >= 0 && start <= end && end <= this.size) return;
    const fault = new DataFault(`it points outside the file, which has ${this.size} bytes`);
    throw locate(fault, this.name, "the index entry for the data", start);
  }

  private count(length: number, start: number, end: number): void {
    if (length !== end - start) {
      throw new TsFileError(
        "IO_ERROR",
        `${this.name} gave ${length} bytes at offset ${start} where ${end - start} were ` +
          "asked for. If it changed while it was being read, read it again.",
      );
    }
    this.context.bytesRead += length;
  }

  private explain(error: unknown, start: number): TsFileError {
    if (error instanceof TsFileError) return error;
    const message = `Cannot read ${this.name} at offset ${start}: ${messageOf(error)}`;
    return new TsFileError("IO_ERROR", message, { cause: error });
  }
}
