// Window functions that compare a row with the last one before it that has a value.
import type { Operation, Typed } from "../plan/resolved.js";
import { BIGINT, DOUBLE, INT, isFloating, STRING, TIMESTAMP } from "../types/sql-types.js";
import { cast, coerce, condition, literal, numeric, option } from "./coercion.js";
import { constantOf, type Definitions } from "./definition.js";
import {
  arithmetic,
  ascending,
  choice,
  long,
  operation,
  previous,
  running,
  scalar,
  test,
  type Window,
} from "./operations.js";

function windowOf({ name, over }: Operation): Window {
  if (!over) throw new Error(`${name} has no window.`);
  return over;
}

function difference(call: Operation): Typed {
  const [value] = call.args;
  return arithmetic("-", value, previous(value, windowOf(call), call.ignoreNulls === true));
}

/** A counter has been reset if it falls, or if its start, where one is given, moves on. */
function counterDifference(call: Operation): Typed {
  const { type } = call;
  const [value, start] = [call.args[0], call.args.at(1)];
  const window = windowOf(call);
  const failure = (message: string): Typed =>
    scalar("fail", type, option(STRING, `[COUNTER_DIFF_${message}`));
  const zero = literal(type, isFloating(type) ? 0 : 0n);
  const cases = [
    test("<", value, zero),
    failure("NEGATIVE_COUNTER_VALUE] A counter cannot be negative. Use diff for such values."),
  ];
  if (start) {
    // The start of the row that the value is compared with counts, even if that start is null.
    const isPresent = test("isnotnull", value);
    const hadStart = previous(choice(isPresent, test("isnotnull", start)), window);
    const before = choice(hadStart, previous(choice(isPresent, start), window));
    cases.push(
      test("and", isPresent, test("<", start, before)),
      failure("START_TIME_DECREASED] The start of a counter cannot move back."),
      test(">", start, before),
      literal(type, null),
    );
  }
  const before = previous(value, window);
  return choice(...cases, test(">=", value, before), arithmetic("-", value, before));
}

function countOfChanges(call: Operation): Typed {
  const [value] = call.args;
  const window = windowOf(call);
  const isChange = choice(test("not", test("=", value, previous(value, window))), long(1n));
  // The changes must be counted in the order in which they were found, also among rows that tie.
  const place = running(operation("window", "row_number", INT, []), window, "rows");
  const count = operation("aggregate", "count", BIGINT, [isChange]);
  return running(count, { ...window, orderBy: [ascending(place)] }, "rows");
}

export const STEPS: Definitions = {
  diff: {
    role: "window",
    arity: [1, 2],
    bind: ([value, ...flag]) => ({
      args: [cast(numeric(value), DOUBLE)],
      type: DOUBLE,
      ignoreNulls: flag.length === 0 || constantOf(condition(flag[0])) !== false,
    }),
    expand: difference,
  },
  counter_diff: {
    role: "window",
    arity: [1, 2],
    bind([given, ...start]) {
      const value = numeric(given);
      return { args: [value, ...start.map((time) => coerce(time, TIMESTAMP))], type: value.type };
    },
    expand: counterDifference,
  },
  conditional_change_event: {
    role: "window",
    arity: [1, 1],
    bind: (args) => ({ args, type: BIGINT, nullable: false }),
    expand: countOfChanges,
  },
};
