// Finds keys that a task can group by, such that an expression is the same throughout each group.
// The engine then computes the expression itself, from one row of the group.

import type { Expression } from "@tsfile-js/core/internal/tasks";
import { constantValueOf, isRandom, type Operation, type Typed } from "../../plan/resolved.js";
import { commonDivisor } from "../../types/instants.js";
import { BIGINT, fitsInteger, isFloating } from "../../types/sql-types.js";
import { bucketOf, isOperation, localSecondsOf } from "../time-buckets.js";
import { EPOCH_FACTORS } from "../to-predicate.js";
import type { Chain } from "./chain.js";
import { call, type LeafOf, long } from "./translate.js";

/** What a pipeline's builder can tell of the values of its scan. */
interface ScanValues {
  readonly chain: Chain;
  readonly translate: LeafOf;
  readonly isTime: (value: Typed) => boolean;
  readsOnlyLabels(value: Typed): boolean;
  ticksOf(value: Typed): { ticks: Expression; micros: bigint } | undefined;
  storable(value: Typed): { value: Expression } | undefined;
}

export interface Keys {
  readonly keys: readonly Expression[];
  /** Whether rows with different keys also differ in the expression. */
  readonly areExact: boolean;
}

/**
 * Since 2012 every zone's offsets and changes of clocks fall on quarters of an hour. Before, they
 * fell on minutes, and until 1972 on seconds. These are widths, each with the time until which it
 * is needed, in seconds.
 */
const ZONE_STEPS = [
  { width: 60n, until: 1_325_376_000n },
  { width: 1n, until: 94_694_400n },
];
const QUARTER_HOUR = 900n;
const SECOND = 1_000_000n;

/** Undefined if a group would have to be a single time, or depends on what a task cannot see. */
export function keysFor(value: Typed, builder: ScanValues): Keys | undefined {
  if (builder.readsOnlyLabels(value)) return { keys: [], areExact: value.kind !== "operation" };
  if (builder.isTime(value) || value.kind === "subquery" || isRandom(value)) return undefined;
  const buckets = value.kind === "operation" ? bucketKeys(value, builder) : undefined;
  if (buckets) return buckets;

  const whole = builder.storable(value)?.value;
  // Keys are compared by their bits, in which 0 and -0 differ.
  if (whole) return { keys: [whole], areExact: !isFloating(value.type) };
  if (value.kind !== "operation" || value.over) return undefined;
  const parts = value.args.map((arg) => keysFor(arg, builder));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const isOneToOne =
    value.op in EPOCH_FACTORS || (value.op === "member" && isOperation(value.args[0], "window"));
  return { keys: parts.flatMap(({ keys }) => keys), areExact: isOneToOne && parts[0].areExact };
}

/** Gives each spelling of a time bucket as a key that follows the time, so that pages stay whole. */
function bucketKeys(value: Operation, builder: ScanValues): Keys | undefined {
  const { zone } = builder.chain.scan;
  const first = value.args.at(0);
  if (first && value.op === "-") {
    const bucket = bucketOf(value, builder.isTime, zone);
    const time = bucket && bucket.width > 0n ? builder.translate(first) : undefined;
    if (!bucket || !time) return undefined;
    return {
      keys: [call(bucket.rounding === "down" ? "floorDiv" : "div", time, long(bucket.width))],
      areExact: true,
    };
  }

  const stamp = first && builder.ticksOf(first);
  if (!stamp) return undefined;
  const { ticks, micros } = stamp;
  const step = (time: Expression, width: bigint): Expression =>
    floorDivided(time, width % micros === 0n ? width / micros : 1n);
  if (value.period) {
    const [width, , origin] = value.args.slice(1).map((arg) => constantValueOf(arg) as bigint);
    const fitsTicks = value.period % micros === 0n;
    if (!fitsTicks) return { keys: [ticks], areExact: false };
    const shifted = origin === 0n ? ticks : call("subtract", ticks, long(origin / micros));
    return { keys: [step(shifted, width)], areExact: true };
  }

  const found = localSecondsOf(value);
  if (found === undefined) return undefined;
  const seconds = BigInt(found);
  if (zone.fixed !== undefined) {
    const width = commonDivisor(seconds, BigInt(zone.fixed));
    const unit =
      value.op === "date_trunc" ? String(constantValueOf(value.args[1])).toLowerCase() : value.op;
    const isPlain =
      value.op === "cast" || (value.op === "date_trunc" && /^(second|minute|hour|day)$/.test(unit));
    return { keys: [step(ticks, width * SECOND)], areExact: isPlain && width === seconds };
  }
  const early = ZONE_STEPS.map(({ width, until }) =>
    step(call("least", ticks, long((until * SECOND) / micros)), width * SECOND),
  );
  return {
    keys: [step(ticks, commonDivisor(seconds, QUARTER_HOUR) * SECOND), ...early],
    areExact: false,
  };
}

/** Nanoseconds have been divided once already. A single division keeps the key following the time. */
function floorDivided(time: Expression, width: bigint): Expression {
  if (time.op === "floorDiv") {
    const [inner, divisor] = time.args;
    const both = divisor.op === "constant" ? (divisor.value as bigint) * width : undefined;
    if (both && fitsInteger(both, BIGINT)) return call("floorDiv", inner, long(both));
  }
  return call("floorDiv", time, long(width));
}
