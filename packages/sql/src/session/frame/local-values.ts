// JavaScript's values as those of a column. One that would change on the way is refused.
import { TsFileError } from "@tsfile-js/core";
import { describeValue, isBytes, isDate, isRecord } from "@tsfile-js/core/internal/options";
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import { daysOf, MICROS_PER_DAY } from "../../types/instants.js";
import * as types from "../../types/sql-types.js";
import type { DecimalType, SqlType } from "../../types/sql-types.js";

/** The first value decides, except that numbers are long only if all of them are whole. */
export function inferType(values: readonly unknown[], column: string): SqlType {
  const present = values.filter((value) => value !== null && value !== undefined);
  const [first] = present;
  if (present.length === 0) return types.VOID;
  if (typeof first === "boolean") return types.BOOLEAN;
  if (typeof first === "string") return types.STRING;
  if (typeof first === "number" || typeof first === "bigint") {
    const isWhole = (value: unknown): boolean =>
      typeof value !== "number" || (Number.isInteger(value) && Math.abs(value) < 2 ** 63);
    return present.every(isWhole) ? types.BIGINT : types.DOUBLE;
  }
  if (isDate(first)) return types.TIMESTAMP;
  if (isBytes(first)) return types.BINARY;
  if (Array.isArray(first)) return types.arrayOf(inferType(present.flat(), column));

  const objects = present.filter(isRecord);
  const names = [...new Set(objects.flatMap((object) => Object.keys(object)))];
  if (names.length === 0) {
    throw new TsFileError("INVALID_DATA", `Column ${column} cannot hold ${describeValue(first)}.`);
  }
  return types.structOf(
    names.map((name) => ({
      name,
      type: inferType(
        objects.map((object) => object[name]),
        column,
      ),
    })),
  );
}

export function storedValue(value: unknown, type: SqlType, place: string): PlainValue {
  if (value === null || value === undefined) return null;
  const stored = types.isNested(type) ? nestedValue(value, type, place) : simpleValue(value, type);
  if (stored !== undefined) return stored;
  throw new TsFileError(
    "INVALID_DATA",
    `${place}: ${describeValue(value)} does not fit ${types.typeText(type)}.`,
  );
}

function nestedValue(
  value: unknown,
  type: types.ArrayType | types.StructType,
  place: string,
): PlainValue | undefined {
  if (type.name === "array") {
    return Array.isArray(value)
      ? value.map((item) => storedValue(item, type.element, place))
      : undefined;
  }
  const names = type.members.map(({ name }) => name);
  if (!isRecord(value) || Object.keys(value).some((key) => !names.includes(key))) return undefined;
  return type.members.map((member) => storedValue(value[member.name], member.type, place));
}

function simpleValue(value: unknown, type: SqlType): PlainValue | undefined {
  if (types.isIntegral(type)) {
    const whole =
      typeof value === "bigint" || Number.isInteger(value) ? BigInt(value as number) : undefined;
    if (whole === undefined || !types.fitsInteger(whole, type)) return undefined;
    return type.name === "bigint" ? whole : Number(whole);
  }
  const micros =
    isDate(value) && !Number.isNaN(value.getTime()) ? BigInt(value.getTime()) * 1000n : undefined;
  switch (type.name) {
    case "boolean":
    case "string":
      return typeof value === type.name ? (value as boolean | string) : undefined;
    case "float":
    case "double":
      return realOf(value, type.name === "float");
    case "decimal":
      return unscaledOf(value, type);
    case "binary":
      return isBytes(value) ? value : undefined;
    case "timestamp":
      return micros;
    case "date": {
      const isMidnight = micros !== undefined && micros % MICROS_PER_DAY === 0n;
      const days =
        typeof value === "string"
          ? daysOf(value)
          : isMidnight
            ? micros / MICROS_PER_DAY
            : undefined;
      return days === undefined ? undefined : Number(days);
    }
    default:
      return undefined;
  }
}

function realOf(value: unknown, isSingle: boolean): number | undefined {
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  const real = isSingle ? Math.fround(Number(value)) : Number(value);
  if (typeof value === "bigint")
    return Number.isFinite(real) && BigInt(real) === value ? real : undefined;
  return Number.isFinite(real) === Number.isFinite(value) ? real : undefined;
}

function unscaledOf(value: unknown, { precision, scale }: DecimalType): bigint | undefined {
  const isNumber =
    typeof value === "string" || typeof value === "number" || typeof value === "bigint";
  const match = isNumber ? /^(-?\d+)(?:\.(\d*?)0*)?$/.exec(String(value)) : null;
  const fraction = match?.at(2) ?? "";
  if (!match || fraction.length > scale) return undefined;
  const unscaled = BigInt(match[1] + fraction.padEnd(scale, "0"));
  return String(unscaled).replace("-", "").length <= precision ? unscaled : undefined;
}
