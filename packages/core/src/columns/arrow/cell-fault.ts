import { TsFileError } from "../../base/errors.js";

/**
 * A cell that cannot be written. Its row counts within one slice of a column, so `readColumn` adds
 * the column's name and the row's place in the whole.
 */
export class CellFault extends Error {
  readonly row: number;

  constructor(row: number, reason: string) {
    super(reason);
    this.row = row;
  }
}

/** A time with more digits than its unit has. */
export class FineTimeFault extends CellFault {}

/** `index` counts the rows of all the data, from 0. */
export function invalidCell(column: string, index: number, reason: string): TsFileError {
  const place = `Column ${JSON.stringify(column)}, row ${index + 1} (index ${index})`;
  return new TsFileError("INVALID_DATA", `${place}: ${reason}.`);
}
