// These spell out a given list of steps, so that tests choose every length and distance.
import { varint } from "./reference-encoders.js";

/** Some literal bytes, then a copy from earlier in the output. */
export interface Step {
  literals: number[];
  distance: number;
  length: number;
}

export function expand(steps: Step[], tail: number[]): Uint8Array {
  const bytes: number[] = [];
  for (const { literals, distance, length } of steps) {
    bytes.push(...literals);
    for (let index = 0; index < length; index++) bytes.push(bytes[bytes.length - distance]);
  }
  return Uint8Array.from([...bytes, ...tail]);
}

const twoBytes = (value: number) => [value & 255, value >> 8];

export function compressLz4(steps: Step[], tail: number[]): number[] {
  const more = (size: number) =>
    size < 15 ? [] : [...Array(Math.floor((size - 15) / 255)).fill(255), (size - 15) % 255];
  const opening = (literals: number[], extra: number) => [
    (Math.min(literals.length, 15) << 4) | Math.min(extra, 15),
    ...more(literals.length),
    ...literals,
  ];
  const sequences = steps.flatMap(({ literals, distance, length }) => [
    ...opening(literals, length - 4),
    ...twoBytes(distance),
    ...more(length - 4),
  ]);
  return [...sequences, ...opening(tail, 0)];
}

function snappyLiterals(bytes: number[]): number[] {
  const last = bytes.length - 1;
  if (last < 0) return [];
  if (last < 60) return [last << 2, ...bytes];
  return last < 256 ? [60 << 2, last, ...bytes] : [61 << 2, ...twoBytes(last), ...bytes];
}

function snappyMatch(distance: number, length: number): number[] {
  if (length > 64) return [...snappyMatch(distance, 64), ...snappyMatch(distance, length - 64)];
  if (length >= 4 && length < 12 && distance < 2048) {
    return [((distance >> 8) << 5) | ((length - 4) << 2) | 1, distance & 255];
  }
  const tag = (length - 1) << 2;
  return length % 3 ? [tag | 2, ...twoBytes(distance)] : [tag | 3, ...twoBytes(distance), 0, 0];
}

export function compressSnappy(steps: Step[], tail: number[]): number[] {
  const body = steps.flatMap(({ literals, distance, length }) => [
    ...snappyLiterals(literals),
    ...snappyMatch(distance, length),
  ]);
  return [...varint(expand(steps, tail).length), ...body, ...snappyLiterals(tail)];
}

function lzoLength(code: number, size: number, mask: number): number[] {
  if (size <= mask) return [code | size];
  const zeros = Math.floor((size - mask - 1) / 255);
  return [code, ...Array(zeros).fill(0), size - mask - 255 * zeros];
}

function lzoMatch({ literals, distance, length }: Step): number[] {
  const isPair = length === 2;
  if (isPair || (length === 3 && literals.length > 3 && distance > 2048 && distance <= 3072)) {
    const back = distance - (isPair ? 1 : 2049);
    return [(back & 3) << 2, back >> 2];
  }
  const back = distance - 1;
  if (length <= 8 && distance <= 2048) return [((length - 1) << 5) | ((back & 7) << 2), back >> 3];
  if (distance <= 16384) return [...lzoLength(32, length - 2, 31), ...twoBytes(back << 2)];
  const far = distance - 16384;
  return [...lzoLength(16 | ((far >> 14) << 3), length - 2, 7), ...twoBytes((far & 16383) << 2)];
}

export function compressLzo(steps: Step[], tail: number[]): number[] {
  const bytes: number[] = [];
  function addLiterals(literals: number[]) {
    if (bytes.length === 0 && literals.length <= 238) bytes.push(17 + literals.length);
    else if (literals.length <= 3) bytes[bytes.length - 2] |= literals.length;
    else bytes.push(...lzoLength(0, literals.length - 3, 15));
    bytes.push(...literals);
  }
  for (const step of steps) {
    addLiterals(step.literals);
    bytes.push(...lzoMatch(step));
  }
  addLiterals(tail);
  return [...bytes, 17, 0, 0];
}
