// ZIGZAG: the size of the varints in bytes, their number, and the varints.
import { encodeVarints32, encodeVarints64, LONGEST_VARINT, moveDown, writeVarint } from "./varint";

function addHeader(body: usize, end: usize, count: u32, out: usize): usize {
  return moveDown(body, end, writeVarint(count, writeVarint(end - body, out)));
}

export function encodeZigzag32(values: usize, count: u32, out: usize): usize {
  const body = out + 2 * LONGEST_VARINT;
  return addHeader(body, encodeVarints32(values, count, body), count, out);
}

export function encodeZigzag64(values: usize, count: u32, out: usize): usize {
  const body = out + 2 * LONGEST_VARINT;
  return addHeader(body, encodeVarints64(values, count, body), count, out);
}
