// Finds the spans of time within which a key of GROUP BY stays the same.
import type { Zone } from "@tsfile-js/core/internal/time";
import {
  type Attribute,
  constantValueOf,
  equivalent,
  type Operation,
  type Typed,
} from "../plan/resolved.js";
import type { Bucket } from "../plan/summaries.js";
import { commonDivisor } from "../types/instants.js";
import { isIntegral } from "../types/sql-types.js";
import { EPOCH_FACTORS } from "./to-predicate.js";

/** Longer units start with a day. */
const SECONDS_PER = new Map([
  ...Object.entries({ second: 1, minute: 60, hour: 3600 }),
  ...[
    ...["day", "week", "month", "quarter", "year"],
    ...["dayofweek", "dayofyear", "weekday", "weekofyear"],
  ].map((unit) => [unit, 86_400] as const),
]);

/** Beyond this, a width would overflow the server's durations. */
const WIDEST = 2n ** 53n;

/** The buckets that keep `value` constant, if it reads the time only through a known rounding. */
export function bucketsOf(value: Typed, time: Attribute, zone: Zone): Bucket[] | undefined {
  if (value.kind === "attribute") return value.id === time.id ? undefined : [];
  if (value.kind !== "operation") return [];
  const own = bucketOf(value, (part) => part.kind === "attribute" && part.id === time.id, zone);
  if (own && own.width > 1n && own.width < WIDEST) return [own];
  // This is a change of unit, whose buckets would be too fine to help.
  if (value.op in EPOCH_FACTORS && isOperation(value.args[0], "div")) return undefined;
  const inner = value.args.map((arg) => bucketsOf(arg, time, zone));
  return inner.every((buckets) => buckets !== undefined) ? inner.flat() : undefined;
}

export function bucketOf(
  value: Operation,
  isTime: (part: Typed) => boolean,
  zone: Zone,
): Bucket | undefined {
  const first = value.args.at(0);
  const second = value.args.at(1);
  const divisorIn = (part: Typed | undefined, ...ops: string[]): bigint | undefined =>
    isOperation(part, ...ops) && isTime(part.args[0]) ? wholeNumberOf(part.args[1]) : undefined;
  const bucket = (rounding: Bucket["rounding"], width: bigint | undefined): Bucket | undefined =>
    width === undefined ? undefined : { rounding, width };

  const micros = isOperation(first) ? EPOCH_FACTORS[first.op] : undefined;
  if (micros && isOperation(first) && isTime(first.args[0])) {
    const period = value.period ?? localPeriodOf(value, zone);
    return period && period % micros === 0n ? bucket("down", period / micros) : undefined;
  }
  const nanos = isOperation(first, "timestamp_micros") ? flooredIn(first.args[0]) : undefined;
  if (nanos && isTime(nanos.dividend)) {
    const period = value.period ?? localPeriodOf(value, zone);
    return period ? bucket("down", period * nanos.divisor) : undefined;
  }
  if (value.op === "-" && first && isTime(first)) {
    return (
      bucket("down", divisorIn(second, "pmod")) ?? bucket("towards zero", divisorIn(second, "%"))
    );
  }
  if (value.op === "floor" && value.args.length === 1 && isOperation(first, "/")) {
    const [dividend, divisor] = first.args;
    const isDouble = isOperation(dividend, "cast") && dividend.type.name === "double";
    return isDouble && isTime(dividend.args[0])
      ? bucket("as double", wholeNumberOf(divisor))
      : undefined;
  }
  return bucket("towards zero", divisorIn(value, "div"));
}

/** The parts of `(x - pmod(x, n)) div n`, by which nanoseconds are rounded down to microseconds. */
export function flooredIn(value: Typed): { dividend: Typed; divisor: bigint } | undefined {
  if (!isOperation(value, "div") || !isOperation(value.args[0], "-")) return undefined;
  const [dividend, rest] = value.args[0].args;
  const divisor = wholeNumberOf(value.args[1]);
  if (!divisor || divisor < 0n || !isOperation(rest, "pmod")) return undefined;
  const isFloor = equivalent(rest.args[0], dividend) && wholeNumberOf(rest.args[1]) === divisor;
  return isFloor && isIntegral(dividend.type) ? { dividend, divisor } : undefined;
}

/** A named zone has none, since its clocks may have changed at any second. */
function localPeriodOf(value: Operation, { fixed }: Zone): bigint | undefined {
  const seconds = localSecondsOf(value);
  if (seconds === undefined || fixed === undefined) return undefined;
  return commonDivisor(BigInt(seconds), BigInt(fixed)) * 1_000_000n;
}

/** A call on a timestamp changes only when the local clock passes a multiple of these seconds. */
export function localSecondsOf({ op, args, type }: Operation): number | undefined {
  if (op === "cast" && type.name === "date") return SECONDS_PER.get("day");
  const format = op === "date_trunc" || op === "date_format" ? constantValueOf(args[1]) : undefined;
  if (typeof format !== "string") return SECONDS_PER.get(op);
  if (op === "date_trunc") return SECONDS_PER.get(format.toLowerCase());
  // Letters other than these show parts of a minute, or the zone.
  if (!/^[yMdEHm\W]*$/.test(format)) return undefined;
  return SECONDS_PER.get(format.includes("m") ? "minute" : format.includes("H") ? "hour" : "day");
}

export function isOperation(value: Typed | undefined, ...ops: string[]): value is Operation {
  return value?.kind === "operation" && (ops.length === 0 || ops.includes(value.op));
}

export function wholeNumberOf(value: Typed): bigint | undefined {
  const constant = constantValueOf(value);
  if (typeof constant === "bigint") return isIntegral(value.type) ? constant : undefined;
  return Number.isInteger(constant) ? BigInt(constant as number) : undefined;
}
