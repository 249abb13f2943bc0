/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment --
   An Arrow type is known by its typeId, which the compiler cannot narrow on. */
import { type TimePrecision, TsFileError } from "@tsfile-js/core";
import { PRECISION_KEY } from "@tsfile-js/core/internal/arrow";
import { floorDivide, NANOS_PER } from "@tsfile-js/core/internal/time";
import * as arrow from "apache-arrow";
import { type Data, type DataType, Field, Type } from "apache-arrow";
import { doublesOf, withValues } from "../series/numbers.js";
import { holdsTimes, likelyPrecision, nanosPerTick, recentUnit, ticksIn } from "../series/times.js";

export interface Converter {
  readonly field: Field<DataType>;
  readonly convert: (data: Data) => Data;
}

/**
 * Is called with the end of a sentence about the column. Without a `code`, the warning is about
 * lost digits.
 */
type OnLoss = (loss: string, code?: string) => void;

export function converterOf(
  field: Field<DataType>,
  precision: TimePrecision | undefined,
  onLoss: OnLoss,
): Converter {
  const { type } = field;
  const isInt64 = type.typeId === Type.Int && (type as arrow.Int).bitWidth === 64;
  if (holdsTimes(field) || (isInt64 && /^(time|timestamp)$/i.test(field.name))) {
    return timeConverter(field, nanosPerTick(field, precision), onLoss);
  }
  if (isInt64 || type.typeId === Type.Decimal) return numberConverter(field, 1, onLoss);
  if (type.typeId === Type.Duration) {
    return numberConverter(field, 1e6 / Number(nanosPerTick(field)), onLoss);
  }
  if (type.typeId === Type.Struct || type.typeId === Type.List) {
    const members = type.children as Field<DataType>[];
    return nestedConverter(
      field,
      members.map((member) => converterOf(member, precision, onLoss)),
    );
  }
  return { field, convert: (data) => data };
}

function timeConverter(
  field: Field<DataType>,
  nanos: bigint | undefined,
  onLoss: OnLoss,
): Converter {
  const type = new arrow.TimestampMillisecond("UTC");
  const convert = (data: Data): Data => {
    const ticks = ticksIn(data);
    if (nanos === undefined) checkMilliseconds(field, data, ticks, onLoss);
    if (nanos === undefined || nanos === NANOS_PER.ms) return withValues(data, type, ticks);
    const millis = ticks.map((tick, row) => {
      if ((tick * nanos) % NANOS_PER.ms !== 0n && data.getValid(row)) {
        onLoss("has times finer than a millisecond, which are rounded down");
      }
      return floorDivide(tick * nanos, NANOS_PER.ms);
    });
    return withValues(data, type, millis);
  };
  return { field: retyped(field, type, "TIMESTAMP"), convert };
}

/** A file may not record its unit, and the wrong one would put its data in the year 55000. */
function checkMilliseconds(
  { name }: Field,
  data: Data,
  ticks: BigInt64Array,
  onLoss: OnLoss,
): void {
  const time = ticks.find((_, row) => data.getValid(row));
  if (time === undefined) return;
  if (recentUnit(time) === "s") {
    const doubt = `holds ${time}, which is taken as milliseconds, and so as a time in 1970`;
    onLoss(
      `${doubt}. If it counts seconds, convert it with timestamp_seconds`,
      "TIME_UNIT_UNCLEAR",
    );
  }
  if (likelyPrecision(time) === "ms") return;
  throw new TsFileError(
    "INVALID_DATA",
    `Column ${JSON.stringify(name)} holds ${time}, which is too large for milliseconds. ` +
      `Read it with \`timePrecision: "${likelyPrecision(time)}"\`.`,
  );
}

function numberConverter(field: Field<DataType>, divisor: number, onLoss: OnLoss): Converter {
  const type = new arrow.Float64();
  const convert = (data: Data): Data => {
    const doubles = doublesOf(data, (value) => {
      onLoss(`loses digits as a double, such as those of ${value}. Cast it to text to keep them`);
    });
    return withValues(data, type, divisor === 1 ? doubles : doubles.map((one) => one / divisor));
  };
  return { field: retyped(field, type, "DOUBLE"), convert };
}

function nestedConverter(field: Field<DataType>, members: readonly Converter[]): Converter {
  const fields = members.map((member) => member.field);
  const type =
    field.type.typeId === Type.List ? new arrow.List(fields[0]) : new arrow.Struct(fields);
  const convert = (data: Data): Data => {
    const children = members.map((member, index) => member.convert(data.children[index]));
    return data.clone(type, data.offset, data.length, data.nullCount, data.buffers, children);
  };
  return { field: new Field(field.name, type, field.nullable, field.metadata), convert };
}

function retyped(field: Field, type: DataType, stored: string): Field<DataType> {
  const metadata = new Map(field.metadata);
  metadata.delete(PRECISION_KEY);
  if (metadata.has("tsfile.type")) metadata.set("tsfile.type", stored);
  return new Field(field.name, type, field.nullable, metadata);
}
