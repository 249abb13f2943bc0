// Reads the text files of IoTDB before 2.0, which have a line for each deletion
// (LocalTextModificationAccessor.java).
import { DataFault, locate } from "../../base/errors.js";
import { MAX_TIME, MIN_TIME } from "../../base/time/ranges.js";
import type { ModsFile } from "../../storage/byte-source.js";
import { checkedRange, decodeText, type Parsed, patternNodes, type TreeEntry } from "./entries.js";

export interface TextEntry extends TreeEntry {
  /** The form of IoTDB 0.10 and earlier. Its `before` is a version number, not an offset. */
  readonly hasNoStart: boolean;
}

const NEWLINE = 0x0a;
const INTEGER = /^-?\d{1,19}$/;

/** This line cancels the deletion before it. */
const ABORT_LINE = "aborted";

export function parseMods({ name, bytes }: ModsFile): Parsed<TextEntry> {
  const entries: TextEntry[] = [];
  let start = 0;
  while (start < bytes.length) {
    const end = bytes.indexOf(NEWLINE, start);
    // Even a line that parses may have lost digits of its last number.
    if (end < 0) return { entries, tornAt: start };
    try {
      const line = decodeText(bytes.subarray(start, end)).replace(/\r$/, "");
      if (line === ABORT_LINE) entries.pop();
      else if (line !== "") entries.push(parseLine(line));
    } catch (error) {
      throw locate(error, name, "the deletion", start);
    }
    start = end + 1;
  }
  return { entries, tornAt: undefined };
}

/** `DELETION,path,offset,start,end`, or without `start`. The path may hold commas of its own. */
function parseLine(line: string): TextEntry {
  const [kind, ...fields] = line.split(",");
  if (kind !== "DELETION") {
    if (!/^[A-Z_]{1,40}$/.test(kind)) throw new DataFault("it does not start with DELETION");
    throw new DataFault(`its kind, ${kind}, is not one that this library knows`, "UNSUPPORTED");
  }
  if (fields.length < 3) throw new DataFault("it has too few fields");

  const hasNoStart = fields.length === 3 || !INTEGER.test(fields[fields.length - 3]);
  const numbers = fields.splice(hasNoStart ? -2 : -3).map(parseInt64);
  return {
    model: "tree",
    nodes: patternNodes(fields.join(",")),
    ...checkedRange(hasNoStart ? MIN_TIME : numbers[1], numbers[numbers.length - 1]),
    before: Number(numbers[0]),
    hasNoStart,
  };
}

function parseInt64(text: string): bigint {
  const value = INTEGER.test(text) ? BigInt(text) : undefined;
  if (value === undefined || value < MIN_TIME || value > MAX_TIME) {
    throw new DataFault("an offset or time in it is not a 64-bit integer");
  }
  return value;
}
