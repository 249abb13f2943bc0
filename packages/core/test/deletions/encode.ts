// Writes mods files the way IoTDB does.
import { readDeletions } from "../../src/tsfile/mods/read-deletions.js";

function varint(value) {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >>> 7)];
}

function int64(value) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(value));
  return [...bytes];
}

export const zigzag = (value) => varint(((value << 1) ^ (value >> 31)) >>> 0);

const text = (value) =>
  value === null ? zigzag(-1) : [...zigzag(Buffer.byteLength(value)), ...Buffer.from(value)];
const list = (items) => [...zigzag(items.length), ...items.flat()];
const deviceId = (segments) => [...varint(segments.length), ...segments.flatMap(text)];

export const anyDevice = [0];
export const deviceIs = (segments) => [1, ...deviceId(segments)];
export const segmentIs = (index, value) => [2, ...text(value), ...zigzag(index)];
export const and = (...predicates) => [3, ...list(predicates)];
export const deviceIn = (...devices) => [4, ...list(devices.map(deviceId))];
export const notNull = (index) => [5, ...zigzag(index)];

export function treeEntry(pattern, start = 0, end = 9) {
  return [1, ...int64(start), ...int64(end), ...text(pattern)];
}

export function tableEntry(table, predicate, columns = [], start = 0, end = 9) {
  const head = [0, ...int64(start), ...int64(end), ...text(table)];
  return [...head, ...predicate, ...list(columns.map(text))];
}

export function mods2(entries) {
  return { name: "a.tsfile.mods2", format: "mods2", bytes: Uint8Array.from(entries.flat()) };
}

export function mods(lines) {
  return { name: "a.tsfile.mods", format: "mods", bytes: Buffer.from(lines) };
}

export function read(files, version) {
  const warnings = [];
  const deletions = readDeletions(files, (code, text) => warnings.push(`${code} ${text}`), version);
  return {
    warnings,
    ofTree: (...segments) => deletions.of({ segments, start: 0, end: 0 }, undefined),
    ofTable: (...segments) => deletions.of({ segments, start: 0, end: 0 }, segments[0]),
  };
}
