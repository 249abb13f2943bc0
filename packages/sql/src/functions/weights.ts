// Aggregates that weigh each value by the time that it stands for. They are sums over the steps
// from one point to the next, which the analysis computes below the grouping.
import { NANOS_PER } from "@tsfile-js/core/internal/time";
import { type Operation, optionOf, type Typed } from "../plan/resolved.js";
import { unitOf } from "../plan/stored-time.js";
import { BIGINT, DOUBLE, isIntegral, STRING, TIMESTAMP } from "../types/sql-types.js";
import { spanOf } from "./buckets.js";
import { cast, coerce, literal, Mismatch, numeric, option } from "./coercion.js";
import { type Definitions, textOf } from "./definition.js";
import {
  arithmetic,
  ascending,
  choice,
  operation,
  previous,
  scalar,
  test,
  type Window,
} from "./operations.js";

const METHODS = ["linear", "previous"];

function methodOf(given: Typed | undefined): Typed {
  const method = given ? textOf(given)?.toLowerCase() : "linear";
  if (method !== undefined && METHODS.includes(method)) return option(STRING, method);
  throw new Mismatch(`the method must be 'linear' or 'previous', not ${given?.name}`);
}

function refuseModifiers(call: Operation): Typed {
  if (call.over !== undefined || call.distinct)
    throw new Mismatch("DISTINCT or OVER", "UNSUPPORTED");
  return call;
}

export const WEIGHTS: Definitions = {
  time_weighted_avg: {
    role: "aggregate",
    arity: [2, 3],
    bind([value, given, ...method]) {
      // The unit of the time cancels out, so any integer will do.
      const time = isIntegral(given.type) ? cast(given, BIGINT) : coerce(given, TIMESTAMP);
      return { args: [cast(numeric(value), DOUBLE), time, methodOf(method.at(0))], type: DOUBLE };
    },
    expand: refuseModifiers,
  },
  integral: {
    role: "aggregate",
    arity: [3, 4],
    bind([value, given, interval, ...method]) {
      const unit = spanOf(interval);
      if (!unit || unit.isMonths || unit.size <= 0n) {
        throw new Mismatch(`${interval.name} is no fixed length of time, such as INTERVAL 1 HOUR`);
      }
      const instant = coerce(given, TIMESTAMP);
      // A stored time is kept as it is, since a timestamp would drop its nanoseconds.
      const stored = unitOf(given);
      const ticks = option(
        DOUBLE,
        Number(unit.size * NANOS_PER.us) / Number(NANOS_PER[stored ?? "us"]),
      );
      const args = [cast(numeric(value), DOUBLE), stored ? given : instant, methodOf(method.at(0))];
      return { args: [...args, ticks], type: DOUBLE };
    },
    expand: refuseModifiers,
  },
};

export function isWeighted(value: Operation): boolean {
  return Object.hasOwn(WEIGHTS, value.op);
}

/**
 * The call in plain aggregates, for groups with these keys. `below` makes a column of the rows that
 * are grouped.
 */
export function weightedSums(
  call: Operation,
  keys: readonly Typed[],
  below: (value: Typed) => Typed,
): Typed {
  const [given, time, method] = call.args;
  const window: Window = { partitionBy: keys, orderBy: [ascending(time)] };
  const tests = [...(call.filter ? [call.filter] : []), test("isnotnull", time)];
  const isPlain = !call.filter && !time.nullable;
  const value = isPlain
    ? given
    : choice(tests.length > 1 ? test("and", ...tests) : tests[0], given);
  const ticks = time.type.name === "timestamp" ? scalar("unix_micros", BIGINT, time) : time;
  const point = { ...choice(test("isnotnull", value), ticks), name: time.name };

  const step = arithmetic("-", point, below(previous(point, window)));
  const length = cast({ ...step, name: `step(${time.name})` }, DOUBLE);
  const before = below(previous(value, window));
  const height =
    optionOf(method) === "previous"
      ? before
      : arithmetic("*", arithmetic("+", before, value), literal(DOUBLE, 0.5));
  const total = (op: string, of: Typed): Typed => operation("aggregate", op, DOUBLE, [of]);
  const area = total("sum", { ...arithmetic("*", height, length), name: `area(${given.name})` });

  if (call.op === "time_weighted_avg") {
    const mean = arithmetic("try_divide", area, total("sum", length));
    return arithmetic("coalesce", mean, total("avg", value));
  }
  const ofOnePoint = choice(test("isnotnull", total("max", value)), literal(DOUBLE, 0));
  return arithmetic("coalesce", arithmetic("try_divide", area, call.args[3]), ofOnePoint);
}
