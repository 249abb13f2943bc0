// The kernels of the rarely used encodings. Each decodes `count` values of `bits` bits (32 or 64)
// from the bytes `start` to `end` into `target`, and returns an outcome from stream.ts.
import { decodeCamel } from "./camel";
import { decodeChimp } from "./chimp";
import { decodeGorillaV1 } from "./gorilla-v1";
import { decodeRegular } from "./regular";
import { decodeRlbe } from "./rlbe";
import { decodeSprintz } from "./sprintz";
import { begin, finish } from "./stream";

export function camel(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeCamel();
  return finish();
}

export function chimp(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeChimp();
  return finish();
}

export function gorillaV1(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeGorillaV1();
  return finish();
}

export function regular(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeRegular();
  return finish();
}

export function rlbe(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeRlbe(false);
  return finish();
}

export function rlbeFloatSteps(
  start: usize,
  end: usize,
  count: u32,
  target: usize,
  bits: u32,
): i32 {
  begin(start, end, count, target, bits);
  decodeRlbe(true);
  return finish();
}

export function sprintzIntegers(
  start: usize,
  end: usize,
  count: u32,
  target: usize,
  bits: u32,
): i32 {
  begin(start, end, count, target, bits);
  decodeSprintz(false, false);
  return finish();
}

export function sprintzFloats(start: usize, end: usize, count: u32, target: usize, bits: u32): i32 {
  begin(start, end, count, target, bits);
  decodeSprintz(true, false);
  return finish();
}

export function sprintzCppIntegers(
  start: usize,
  end: usize,
  count: u32,
  target: usize,
  bits: u32,
): i32 {
  begin(start, end, count, target, bits);
  decodeSprintz(false, true);
  return finish();
}

export function sprintzCppFloats(
  start: usize,
  end: usize,
  count: u32,
  target: usize,
  bits: u32,
): i32 {
  begin(start, end, count, target, bits);
  decodeSprintz(true, true);
  return finish();
}
