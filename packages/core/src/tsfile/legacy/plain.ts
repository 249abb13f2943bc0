// PLAIN is little-endian in 0.8 and big-endian in 0.9 (PlainEncoder.java). But builds between the
// two wrote big-endian under the mark of 0.8, so the order must be found from each page's values.
import { type DataType, type Scalar, widthOf } from "../../base/types.js";
import type { Decoder, ValueFormat } from "../codecs/codec.js";
import { decoderFor } from "../codecs/decoders.js";
import { workspace } from "../codecs/workspace.js";
import type { LegacyRelease } from "../metadata/read-envelope.js";
import type { ValueSummary } from "../types.js";

export function legacyDecoderFor(
  format: ValueFormat,
  release: LegacyRelease,
): Decoder | Promise<Decoder> {
  const current = decoderFor(format);
  if (format.encoding !== "PLAIN" || format.type === "BOOLEAN") return current;
  const adapt = (decoder: Decoder): Decoder => eitherOrder(decoder, format.type, release === 0.8);
  return current instanceof Promise ? current.then(adapt) : adapt(current);
}

/** A malformed page goes to the big-endian decoder, which refuses it. */
function eitherOrder(bigEndian: Decoder, type: DataType, isUsuallyLittle: boolean): Decoder {
  const width = widthOf(type);
  return (start, end, count, statistics) => {
    if (width === 0) {
      const mayBeLittle = isUsuallyLittle || !textsFill(start, end, count, false);
      if (mayBeLittle && textsFill(start, end, count, true)) return copyTexts(start, end, count);
    } else if (end - start === count * width) {
      const values = workspace.bytes.subarray(start, end);
      const isLittle = showsLittleEndian(values, type, statistics.values()) ?? isUsuallyLittle;
      if (isLittle) return copyNumbers(start, end);
    }
    return bigEndian(start, end, count, statistics);
  };
}

/** Undefined if the values that the statistics name are there in both orders, or in neither. */
function showsLittleEndian(
  values: Uint8Array,
  type: DataType,
  { first, last, min, max }: ValueSummary,
): boolean | undefined {
  const width = widthOf(type);
  const witnesses: [Scalar | undefined, Uint8Array][] = [
    [first, values.subarray(0, width)],
    [last, values.subarray(-width)],
    [min, values],
    [max, values],
  ];
  for (const [value, place] of witnesses) {
    if (value === undefined) continue;
    const big = bigEndianBytes(value, type);
    const isLittle = holds(place, big.toReversed());
    if (isLittle !== holds(place, big)) return isLittle;
  }
  return undefined;
}

function bigEndianBytes(value: Scalar, type: DataType): Uint8Array {
  const view = new DataView(new ArrayBuffer(widthOf(type)));
  if (typeof value === "bigint") view.setBigInt64(0, value);
  else if (type === "DOUBLE") view.setFloat64(0, Number(value));
  else if (type === "FLOAT") view.setFloat32(0, Number(value));
  else view.setInt32(0, Number(value));
  return new Uint8Array(view.buffer);
}

function holds(values: Uint8Array, wanted: Uint8Array): boolean {
  for (let at = 0; at < values.length; at += wanted.length) {
    let same = 0;
    while (same < wanted.length && values[at + same] === wanted[same]) same++;
    if (same === wanted.length) return true;
  }
  return false;
}

function copyNumbers(start: number, end: number): number {
  const out = workspace.allocate(end - start);
  workspace.bytes.copyWithin(out, start, end);
  return out;
}

/** Whether the texts end with the page, if their lengths are read in this order. */
function textsFill(start: number, end: number, count: number, isLittle: boolean): boolean {
  const { view } = workspace;
  let at = start;
  for (let left = count; left > 0; left--) {
    if (at + 4 > end) return false;
    at += 4 + view.getUint32(at, isLittle);
  }
  return at === end;
}

function copyTexts(start: number, end: number, count: number): number {
  const out = workspace.allocate(4 + end - start);
  const { bytes, view } = workspace;
  const texts = out + 4 * (count + 1);
  let at = start;
  let size = 0;
  view.setInt32(out, 0, true);
  for (let done = 1; done <= count; done++) {
    const length = view.getUint32(at, true);
    at += 4;
    bytes.copyWithin(texts + size, at, at + length);
    at += length;
    size += length;
    view.setInt32(out + 4 * done, size, true);
  }
  return out;
}
