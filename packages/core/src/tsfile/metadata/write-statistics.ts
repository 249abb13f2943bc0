// Writes the statistics of a page, a chunk or a series (Statistics.java and its subclasses).
import type { ByteWriter } from "../../base/bytes/byte-writer.js";
import type { Scalar, StoredType } from "../../base/types.js";
import type { Tally } from "../encode/tally.js";
import type { ValueSummary } from "../types.js";

const NO_TEXT = new Uint8Array(0);

export function writeStatistics(out: ByteWriter, type: StoredType, tally: Tally): void {
  out.varint(tally.count);
  out.int64(tally.start);
  out.int64(tally.end);
  writeValues(out, type, tally.values);
}

/** Where there are no points, zeros and empty texts take the values' place. */
function writeValues(out: ByteWriter, type: StoredType, values: ValueSummary): void {
  const { min = 0, max = 0, first = 0, last = 0, sum = 0 } = values;
  switch (type) {
    case "BOOLEAN":
      out.byte(Number(first));
      out.byte(Number(last));
      out.int64(sum);
      break;
    case "INT32":
    case "DATE":
      for (const value of [min, max, first, last]) out.int32(Number(value));
      out.int64(sum);
      break;
    case "INT64":
    case "TIMESTAMP":
      for (const value of [min, max, first, last]) out.int64(typeof value === "bigint" ? value : 0);
      out.float64(Number(sum));
      break;
    case "FLOAT":
      for (const value of [min, max, first, last]) out.float32(Number(value));
      out.float64(Number(sum));
      break;
    case "DOUBLE":
      for (const value of [min, max, first, last, sum]) out.float64(Number(value));
      break;
    case "TEXT":
      writeTexts(out, [first, last]);
      break;
    case "STRING":
      writeTexts(out, [first, last, min, max]);
      break;
    default:
  }
}

function writeTexts(out: ByteWriter, texts: readonly Scalar[]): void {
  for (const text of texts) out.binary(typeof text === "object" ? text : NO_TEXT);
}
