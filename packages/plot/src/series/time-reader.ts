import { type Data, type DataType, type Field, Type } from "apache-arrow";
import { TsFileError } from "@tsfile-js/core";
import { validityOf } from "@tsfile-js/core/internal/arrow";
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import type { Cells } from "./extremes.js";
import { doublesOf } from "./numbers.js";
import { ticksIn } from "./times.js";

export type Times = Omit<Cells, "values">;

/** Finds the nanoseconds in a column's unit from its first value. Undefined if it cannot tell. */
export type UnitFinder = (field: Field<DataType>, first: bigint) => bigint | undefined;

const MOST_TICKS = 2 ** 63;

/** Whether a column's numbers have the digits for a time. A FLOAT has too few. */
export function canCountTime({ type }: Field<DataType>): boolean {
  return type.typeId === Type.Int || hasFractions(type);
}

/** Reads a column of times, batch by batch, as whole ticks of one unit. */
export class TimeReader {
  /** Undefined until a time has been read, and if the `UnitFinder` cannot tell. */
  nanosPerTick: bigint | undefined;

  readonly #field: Field<DataType>;
  readonly #unitOf: UnitFinder;
  #hasStarted = false;
  #ticksPerNumber = 1;

  constructor(field: Field<DataType>, unitOf: UnitFinder) {
    this.#field = field;
    this.#unitOf = unitOf;
  }

  read(data: Data): Times {
    if (hasFractions(this.#field.type)) return this.#readFractions(data);
    const times = ticksIn(data);
    const valid = validityOf(data);
    const first = times.at(firstRowOf(valid));
    if (!this.#hasStarted && first !== undefined) this.#start(first);
    return { times, valid };
  }

  #readFractions(data: Data): Times {
    const numbers = doublesOf(data, () => undefined);
    const present = validityOf(data);
    const valid = new Uint8Array(numbers.length);
    for (let row = 0; row < valid.length; row++) {
      valid[row] = Number(present?.[row] !== 0 && Number.isFinite(numbers[row]));
    }
    const first = numbers.at(firstRowOf(valid));
    if (!this.#hasStarted && first !== undefined) {
      this.#start(BigInt(Math.floor(first)));
      this.#keepFractions();
    }

    const values = numbers.map((number, row) => (valid[row] ? this.#tickOf(number) : 0));
    const times = ticksIn({ values, length: values.length });
    return { times, valid: valid.includes(0) ? valid : undefined };
  }

  #start(first: bigint): void {
    this.#hasStarted = true;
    this.nanosPerTick = this.#unitOf(this.#field, first);
  }

  /**
   * SQL such as `time / 1000` gives fractions. They are kept to the microsecond, which is as fine
   * as a double holds a time of today.
   */
  #keepFractions(): void {
    if (this.nanosPerTick === undefined || this.nanosPerTick <= NANOS_PER.us) return;
    this.#ticksPerNumber = Number(this.nanosPerTick / NANOS_PER.us);
    this.nanosPerTick = NANOS_PER.us;
  }

  #tickOf(number: number): number {
    const tick = Math.round(number * this.#ticksPerNumber);
    if (Math.abs(tick) < MOST_TICKS) return tick;
    throw new TsFileError(
      "INVALID_DATA",
      `Column ${JSON.stringify(this.#field.name)} holds ${number}, which is too large for a time. ` +
        "Check its unit, or cast it to a timestamp.",
    );
  }
}

function hasFractions({ typeId, ArrayType }: DataType): boolean {
  return typeId === Type.Decimal || ArrayType === Float64Array;
}

/** Past the end if no row is valid. */
function firstRowOf(valid: Uint8Array | undefined): number {
  const row = valid?.indexOf(1) ?? 0;
  return row < 0 ? Infinity : row;
}
