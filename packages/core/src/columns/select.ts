// Copies between columns by row number. Values move as 32-bit words, so that no BigInt is made
// and a NaN keeps its bits.
import type { Column } from "./column.js";

/** Appends the given rows of `source`. */
export function gather(target: Column, source: Column, rows: Int32Array): void {
  const count = rows.length;
  const start = target.length;
  target.reserve(count);
  if (target.width === 0) {
    for (let i = 0; i < count; i++) appendText(target, source, rows[i]);
    target.length = start;
  } else if (target.width === 1) {
    for (let i = 0; i < count; i++) target.bytes[start + i] = source.bytes[rows[i]];
  } else {
    const from = source.words();
    const to = new Int32Array(
      target.bytes.buffer,
      start * target.width,
      (count * target.width) / 4,
    );
    if (target.width === 4) {
      for (let i = 0; i < count; i++) to[i] = from[rows[i]];
    } else {
      for (let i = 0; i < count; i++) {
        to[2 * i] = from[2 * rows[i]];
        to[2 * i + 1] = from[2 * rows[i] + 1];
      }
    }
  }

  const { valid } = source;
  if (!valid) {
    target.commit(count);
    return;
  }
  const targetValid = target.validity();
  for (let i = 0; i < count; i++) targetValid[start + i] = valid[rows[i]];
  target.length += count;
}

/** Consecutive rows of a column, from `start` on, and the place that each is to take. */
export interface Placement {
  readonly source: Column;
  readonly start: number;
  readonly places: Int32Array;
}

/**
 * Appends `count` rows, filled from the placements in order: a later value replaces an earlier
 * one, a null replaces nothing, and a place that gets no value is null.
 */
export function scatter(target: Column, count: number, placements: readonly Placement[]): void {
  if (target.width === 0) {
    scatterTexts(target, count, placements);
    return;
  }
  const base = target.length;
  target.appendNulls(count);
  const targetValid = target.validity();
  const to = target.words();
  const { width } = target;
  for (const { source, start, places } of placements) {
    const from = source.words();
    const { valid } = source;
    for (let i = 0; i < places.length; i++) {
      const row = start + i;
      if (valid?.[row] === 0) continue;
      const place = base + places[i];
      targetValid[place] = 1;
      if (width === 8) {
        to[2 * place] = from[2 * row];
        to[2 * place + 1] = from[2 * row + 1];
      } else if (width === 4) {
        to[place] = from[row];
      } else {
        target.bytes[place] = source.bytes[row];
      }
    }
  }
}

/** The bytes of texts must be written in row order, so each row's source is found first. */
function scatterTexts(target: Column, count: number, placements: readonly Placement[]): void {
  const origins = new Int32Array(count).fill(-1);
  const rows = new Int32Array(count);
  placements.forEach(({ source, start, places }, origin) => {
    for (let i = 0; i < places.length; i++) {
      if (source.valid?.[start + i] === 0) continue;
      origins[places[i]] = origin;
      rows[places[i]] = start + i;
    }
  });

  target.reserve(count);
  const valid = target.validity();
  for (let i = 0; i < count; i++) {
    valid[target.length] = origins[i] < 0 ? 0 : 1;
    if (origins[i] >= 0) {
      appendText(target, placements[origins[i]].source, rows[i]);
    } else {
      target.offsets[target.length + 1] = target.offsets[target.length];
      target.length++;
    }
  }
}

/** Below this size a loop is quicker than making a view to copy from. */
const SHORT_TEXT = 48;

/** The caller must have reserved the room, and sets the validity afterwards. */
function appendText(target: Column, source: Column, row: number): void {
  const start = source.offsets[row];
  const size = source.offsets[row + 1] - start;
  const end = target.offsets[target.length];
  target.reserveText(size);
  if (size < SHORT_TEXT) {
    for (let i = 0; i < size; i++) target.bytes[end + i] = source.bytes[start + i];
  } else {
    target.bytes.set(source.bytes.subarray(start, start + size), end);
  }
  target.offsets[++target.length] = end + size;
}

/**
 * The numbers of the rows at which a mask is 1. The mask's first byte stands for the row `first`.
 */
export function rowsOf(mask: Uint8Array, first = 0): Int32Array {
  const rows = new Int32Array(mask.length + 1);
  let count = 0;
  for (let row = 0; row < mask.length; row++) {
    rows[count] = first + row;
    count += mask[row];
  }
  return rows.subarray(0, count);
}
