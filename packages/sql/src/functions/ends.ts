// IoTDB's `first_by(x, y, time)` and `last_by`: x in the earliest or latest row that has a y.
import type { Operation, Typed } from "../plan/resolved.js";
import type { Definition, Definitions } from "./definition.js";
import { choice, test } from "./operations.js";

function amongPresent(call: Operation): Typed {
  const [value, marker, time] = call.args;
  const isPresent = test("isnotnull", marker);
  // A window takes no filter, but a row without a time is passed over as well.
  if (call.over) return { ...call, args: [value, choice(isPresent, time)] };
  const filter = call.filter ? test("and", call.filter, isPresent) : isPresent;
  return { ...call, args: [value, time], filter };
}

function end(op: "min_by" | "max_by"): Definition {
  return {
    role: "aggregate",
    // The analysis adds the time column to a call that has none.
    arity: [2, 3],
    bind: (args) => ({ op, args, type: args[0].type }),
    expand: amongPresent,
  };
}

export const ENDS: Definitions = { first_by: end("min_by"), last_by: end("max_by") };
