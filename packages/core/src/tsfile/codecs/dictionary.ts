import { DataFault } from "../../base/errors.js";
import type { Decoder } from "./codec.js";
import { Cursor } from "./cursor.js";
import { valuesFault } from "./faults.js";
import type { Kernels } from "./kernels.js";
import { workspace } from "./workspace.js";

/** The entries come first, as in PLAIN, and then each value's entry number, as in RLE. */
export function dictionaryDecoder(kernels: Kernels): Decoder {
  return (start, end, count) => {
    const cursor = new Cursor(start, end);
    // This is a zigzag varint, so a fraction stands for a negative number.
    const entries = cursor.varint() / 2;
    if (!Number.isInteger(entries) || entries > end - cursor.at) {
      throw valuesFault("DICTIONARY", count);
    }

    const dictionary = workspace.allocate(4 * (entries + 1) + end - cursor.at);
    const runs = kernels.decodeTexts(cursor.at, end, entries, 0, dictionary);
    if (runs === 0 || kernels.countRuns(runs, end, 4) !== count) {
      throw valuesFault("DICTIONARY", count);
    }

    const codes = workspace.allocate(4 * count);
    kernels.decodeRuns(runs, end, 4, codes);
    const size = kernels.measureEntries(dictionary, entries, codes, count);
    if (size < 0) throw new DataFault("a DICTIONARY value refers to an entry that is not there");

    const out = workspace.allocate(4 * (count + 1) + size);
    kernels.copyEntries(dictionary, entries, codes, count, out);
    return out;
  };
}
