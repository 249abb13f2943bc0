// As-of joins. An engine knows one kind: a left join that takes one nearest row in one direction.
// Inner joins, tolerances, ties and "nearest" are built from that here.
import { invalid, type Position, unsupported } from "../plan/position.js";
import {
  type Attribute,
  attributesIn,
  conjunctsOf,
  type Operation,
  outputOf,
  type Relation,
  type Typed,
} from "../plan/resolved.js";
import type { AsOf } from "../plan/tree.js";
import { literal } from "../functions/coercion.js";
import { BOOLEAN, isInstant, isIntegral, isNested, isNumeric } from "../types/sql-types.js";
import type { Context, Place } from "./context.js";
import { checked, resolveCondition, resolveScalar } from "./resolve-expression.js";
import { nullsLast, over, Steps } from "./steps.js";
import { inTicks, tickOf, ticksIn } from "./ticks.js";
import { MIRRORED } from "./time-bounds.js";

type Join = Extract<Relation, { kind: "join" }>;

/** A comparison of a value of the left side with one of the right. */
interface Comparison {
  readonly op: string;
  readonly left: Typed;
  readonly right: Typed;
}

const EARLIEST = -(2n ** 63n) + 1n;

/** `join` has the sides and the whole of ON or USING. The result has the same attributes. */
export async function resolveAsOf(
  join: Join,
  asOf: AsOf,
  place: Place,
  at: Position | undefined,
): Promise<Relation> {
  const tests = conjunctsOf(join.on);
  const given = asOf.match
    ? await resolveCondition(asOf.match, place, "MATCH_CONDITION")
    : tests.pop();
  const match = given && comparisonOf(given, join);
  if (!match || match.op === "=" || isNested(match.left.type)) {
    const where = asOf.match ? "in MATCH_CONDITION" : "at the end of ON";
    const reason = `An as-of join needs a time of each side ${where}, compared by >=, >, <= or <.`;
    throw invalid(`${reason} An example is a.time >= b.time.`, asOf.match?.at ?? at);
  }
  const tolerance = asOf.tolerance && (await resolveScalar(asOf.tolerance, place, "TOLERANCE"));
  return checked("the as-of join", at, () =>
    new AsOfJoin(join, tests, match, place.context, at).build(asOf, tolerance),
  );
}

function readsOnly(value: Typed, side: Relation): boolean {
  const own = new Set(outputOf(side).map(({ id }) => id));
  return attributesIn(value).every(({ id }) => own.has(id));
}

function comparisonOf(test: Typed, { left, right }: Join): Comparison | undefined {
  const mirrored = test.kind === "operation" ? MIRRORED[test.op] : undefined;
  if (test.kind !== "operation" || !mirrored) return undefined;
  if (readsOnly(test, left) || readsOnly(test, right)) return undefined;
  const [a, b] = test.args;
  if (readsOnly(a, left) && readsOnly(b, right)) return { op: test.op, left: a, right: b };
  if (readsOnly(b, left) && readsOnly(a, right)) return { op: mirrored, left: b, right: a };
  return undefined;
}

class AsOfJoin {
  readonly #join: Join;
  readonly #match: Comparison;
  readonly #left: Steps;
  readonly #right: Steps;
  readonly #keys: Comparison[] = [];

  constructor(
    join: Join,
    tests: readonly Typed[],
    match: Comparison,
    context: Context,
    at: Position | undefined,
  ) {
    this.#join = join;
    this.#match = match;
    this.#left = new Steps(join.left, context);
    this.#right = new Steps(join.right, context);
    for (const test of tests) {
      const key = comparisonOf(test, join);
      if (key?.op === "=") this.#keys.push(key);
      else if (test.kind === "literal" && test.value === true) continue;
      else if (readsOnly(test, join.right)) this.#right.keep(test);
      else if (readsOnly(test, join.left)) {
        this.#keys.push({ op: "=", left: test, right: literal(BOOLEAN, true) });
      } else {
        throw unsupported(`In an as-of join, ${test.name}, which is no equality of the sides,`, at);
      }
    }
  }

  build({ keepsTies, isNearest }: AsOf, tolerance: Typed | undefined): Relation {
    const [left, right] = [this.#left, this.#right];
    const { call } = left;
    const isCounted = isNearest === true || (tolerance !== undefined && !isNumeric(tolerance.type));
    const { times, tick } = this.#times(isCounted);
    const [time, ...keys] = left.add(times[0], ...this.#keys.map((key) => key.left));
    const own = right.add(times[1], ...this.#keys.map((key) => key.right));
    for (const value of own) if (value.nullable) right.keep(call("isnotnull", value));
    const allRows = right.relation;

    // The right side gets new attributes, so that its own are free to name the result.
    const wanted = outputOf(this.#join.right);
    const copies = right.select([...own, ...(keepsTies ? [] : wanted)]);
    const [found, ...foundKeys] = copies.slice(0, own.length);
    const start = isNearest ? this.#startOfNearness(found, foundKeys) : found;
    const equalTo = (others: readonly Typed[]): Typed[] =>
      keys.map((key, i) => plainComparison("=", key, others[i]));
    left.relation = {
      kind: "join",
      type: "left",
      left: left.relation,
      right: right.relation,
      on: left.allOf(equalTo(foundKeys)),
      match: plainComparison(this.#match.op, time, start),
    };

    const limit = tolerance && (isNumeric(tolerance.type) ? tolerance : ticksIn(tolerance, tick));
    // DuckDB gives a row without a time a match.
    const hasTime = this.#match.left.nullable ? call("isnotnull", time) : undefined;
    const isNear =
      limit === undefined ? hasTime : call("<=", call("abs", call("-", time, found)), limit);
    const ifNear = (value: Typed): Typed => (isNear ? call("case", isNear, value) : value);
    if (keepsTies) {
      const [matched] = left.add(ifNear(found));
      const on = left.allOf([...equalTo(own.slice(1)), plainComparison("=", matched, own[0])]);
      return { ...this.#join, left: left.relation, right: allRows, on };
    }
    if (this.#join.type === "inner") left.keep(call("isnotnull", ifNear(found)));
    const columns = [
      ...outputOf(this.#join.left).map((attribute) => ({ attribute, value: attribute })),
      ...wanted.map((attribute, i) => ({ attribute, value: ifNear(copies[own.length + i]) })),
    ];
    return { kind: "project", input: left.relation, columns };
  }

  /** The two times. To measure between them, they are counted in the finer one's ticks. */
  #times(isCounted: boolean): { times: Typed[]; tick?: bigint } {
    const times = [this.#match.left, this.#match.right];
    if (!isCounted) return { times };
    if (!isIntegral(times[0].type) && !isInstant(times[0].type)) {
      throw unsupported("An as-of join that measures between times that are no integers or dates");
    }
    const [tick] = times.flatMap((time) => tickOf(time) ?? []).sort((a, b) => Number(a - b));
    return { times: times.map((time) => inTicks(time, tick, this.#left)), tick };
  }

  /** A row is the nearest from just after halfway to the one before, which so wins a tie. */
  #startOfNearness(time: Attribute, keys: readonly Attribute[]): Attribute {
    const right = this.#right;
    const { call } = right;
    const [before] = right.add(over(call("lag", time), keys, [nullsLast(time)]));
    right.keep(call("not", call("<=>", before, time)));
    const half = call("div", call("-", time, before), 2n);
    return right.add(call("coalesce", call("+", call("+", before, half), 1n), EARLIEST))[0];
  }
}

/** The operands have one type already, and an engine needs them bare. */
function plainComparison(op: string, a: Typed, b: Typed): Operation {
  const name = `(${a.name} ${op} ${b.name})`;
  return {
    kind: "operation",
    op,
    role: "scalar",
    args: [a, b],
    type: BOOLEAN,
    nullable: true,
    name,
  };
}
