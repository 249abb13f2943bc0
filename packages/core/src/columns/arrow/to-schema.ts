import {
  Binary,
  Bool,
  type DataType as ArrowType,
  DateDay,
  Float32,
  Float64,
  Int32,
  Int64,
  Timestamp,
  TimeUnit,
  Utf8,
} from "apache-arrow";
import type { TimePrecision } from "../../base/time/units.js";
import type { DataType } from "../../base/types.js";

/** How stored times are given to the caller. */
export interface TimeStyle {
  readonly timeAs: "long" | "timestamp";
  readonly timePrecision: TimePrecision;
  /** Whether the unit comes from the files, from an option, or from neither. */
  readonly unitOrigin?: "recorded" | "option" | "assumed";
}

export const TIME_UNITS: Record<TimePrecision, TimeUnit> = {
  ms: TimeUnit.MILLISECOND,
  us: TimeUnit.MICROSECOND,
  ns: TimeUnit.NANOSECOND,
};

/**
 * The key of field metadata that gives the unit of integer times. It is absent for milliseconds,
 * unless the files record them.
 */
export const PRECISION_KEY = "tsfile.precision";

export function typeMetadata(
  type: DataType,
  { timeAs, timePrecision, unitOrigin }: TimeStyle,
): Map<string, string> {
  const metadata = new Map<string, string>([["tsfile.type", type]]);
  const isTold = timePrecision !== "ms" || unitOrigin === "recorded";
  const hidesUnit = type === "TIMESTAMP" && timeAs === "long" && isTold;
  return hidesUnit ? metadata.set(PRECISION_KEY, timePrecision) : metadata;
}

export function toType(type: DataType, { timeAs, timePrecision }: TimeStyle): ArrowType {
  switch (type) {
    case "BOOLEAN":
      return new Bool();
    case "INT32":
      return new Int32();
    case "INT64":
      return new Int64();
    case "FLOAT":
      return new Float32();
    case "DOUBLE":
      return new Float64();
    case "TEXT":
    case "STRING":
      return new Utf8();
    case "BLOB":
      return new Binary();
    case "DATE":
      return new DateDay();
    case "TIMESTAMP":
      return timeAs === "long" ? new Int64() : new Timestamp(TIME_UNITS[timePrecision], "UTC");
  }
}
