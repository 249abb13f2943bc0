import { suggest } from "@tsfile-js/core/internal/text";
import { cast, condition, inZone, literal, Mismatch } from "../functions/coercion.js";
import { comparable } from "../functions/compared-times.js";
import { FUNCTIONS } from "../functions/table.js";
import { errorAt, invalid, type Position, tooComplex, unsupported } from "../plan/position.js";
import { type Attribute, contains, isAggregate, isWindowed, type Typed } from "../plan/resolved.js";
import type { Call, Expression } from "../plan/tree.js";
import { BOOLEAN, typeText } from "../types/sql-types.js";
import { warnOfBareDate } from "./bare-date-warning.js";
import { checkDepth, deeper, type Environment, inOrder, type Place } from "./context.js";
import { isTooComplex } from "./expansion.js";
import { withImpliedColumns } from "./implied-columns.js";
import { memberOf, resolveColumn } from "./resolve-column.js";
import { resolveWindow } from "./resolve-window.js";
import { lookUp, visible, visibleAt } from "./scope.js";
import { warnOfSeconds, warnOfStoredSeconds } from "./seconds-warning.js";

/** The functions that give several rows for one. */
export const GENERATOR = /^((explode|posexplode|inline)(_outer)?|stack)$/;

/** The functions that become a column of their own name. */
export const TIME_WINDOW = /^(session_)?window$/;

/** Runs a step of type checking. A mismatch becomes an error that says what failed, and where. */
export function checked<T>(what: string, at: Position | undefined, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    if (error.code === "UNSUPPORTED") throw unsupported(`In ${what}, ${error.message}`, at);
    throw invalid(`Type mismatch in ${what}: ${error.message}.`, at);
  }
}

export async function resolveExpression(expression: Expression, outer: Place): Promise<Typed> {
  const { at } = expression;
  checkDepth(outer.context, at);
  // Most expressions are leaves, for which copying the context to count the depth is wasted work.
  const isLeaf = expression.kind === "literal" || expression.kind === "column";
  const place = isLeaf ? outer : { ...outer, context: deeper(outer.context, at) };
  switch (expression.kind) {
    case "literal": {
      const { type, value, label, isLocal, isWritten } = expression;
      const plain = literal(type, value);
      return inZone(
        { ...plain, name: label ?? plain.name, isLocal, isWritten },
        place.context.zone,
      );
    }
    case "column":
      return resolveColumn(expression, place);
    case "ordinal": {
      const { name, value } = visibleAt(place.columns, expression.index);
      return { ...value, name };
    }
    case "member":
      return memberOf(await resolveExpression(expression.operand, place), expression.name, at);
    case "star":
      throw invalid("* can stand only by itself in a select list, or in count(*).", at);
    case "cast": {
      const { type, safe } = expression;
      const operand = await resolveExpression(expression.operand, place);
      const name = `${safe ? "TRY_CAST" : "CAST"}(${operand.name} AS ${typeText(type)})`;
      const value = checked(name, at, () => cast(operand, type, safe));
      warnOfSeconds(value, place.context.signal);
      const result = { ...inZone(value, place.context.zone), name };
      return result.kind === "literal" ? { ...result, isCast: true } : result;
    }
    case "call": {
      const parts = [expression.name];
      const isColumn = expression.isBare && lookUp(place.columns, parts, at);
      if (isColumn) return resolveColumn({ kind: "column", parts, at }, place);
      return resolveCall(expression, place);
    }
    case "subquery":
      return resolveSubquery(expression, place);
  }
}

/** An expression of a clause that sees one row at a time. */
export async function resolveScalar(
  expression: Expression,
  place: Place,
  clause: string,
): Promise<Typed> {
  const value = await resolveExpression(expression, place);
  checkScalar(value, clause, expression.at);
  return value;
}

export function checkScalar(value: Typed, clause: string, at: Position | undefined): void {
  if (contains(value, (part) => isAggregate(part) || isWindowed(part))) {
    throw invalid(`${clause} cannot hold an aggregate or a window function. Use a subquery.`, at);
  }
}

export async function resolveCondition(
  expression: Expression,
  place: Place,
  clause: string,
): Promise<Typed> {
  const value = await resolveScalar(expression, place, clause);
  return checked(clause, expression.at, () => condition(value));
}

async function resolveCall(written: Call, place: Place): Promise<Typed> {
  const isOwn = place.context.functions?.has(written.name);
  const call = isOwn ? written : withImpliedColumns(written, place);
  const { name, at, distinct, ignoreNulls = false } = call;
  const definition = place.context.functions?.get(name) ?? FUNCTIONS.get(name);
  if (GENERATOR.test(name) || TIME_WINDOW.test(name)) {
    throw invalid(`${name} cannot be used here. Make it a column of the select list.`, at);
  }
  if (name === "date_bin_gapfill") throw invalid(`${name} works only as a key of GROUP BY.`, at);
  if (!definition) {
    const near = suggest(
      name,
      [...FUNCTIONS.keys()].filter((known) => /^[a-z]\w+$/.test(known)),
    );
    const advice = near.startsWith("Did") ? near : "The manual's page on SQL lists the functions.";
    throw errorAt("UNSUPPORTED", `The function ${name} is unknown or not supported. ${advice}`, at);
  }
  const { role = "scalar", arity } = definition;
  if (call.args.length < arity[0] || call.args.length > arity[1]) {
    const most = arity[1] === Infinity ? " or more" : arity[1] > arity[0] ? ` to ${arity[1]}` : "";
    throw invalid(`${name} takes ${arity[0]}${most} arguments, not ${call.args.length}.`, at);
  }
  if (role !== "aggregate" && (distinct || call.filter)) {
    throw invalid(`${name} is not an aggregate, so it takes neither DISTINCT nor FILTER.`, at);
  }
  if (ignoreNulls && !definition.takesIgnoreNulls)
    throw unsupported(`${name} with IGNORE NULLS`, at);
  if (role === "scalar" && call.over) throw invalid(`${name} cannot be used with OVER.`, at);
  if (role === "window" && !call.over) throw invalid(`${name} needs an OVER clause.`, at);
  if (call.over && (distinct || call.filter)) throw unsupported("DISTINCT or FILTER with OVER", at);

  const isGrouping = role === "aggregate" && !call.over;
  const inner = isGrouping ? { ...place, preferred: [] } : place;
  const given = await inOrder(call.args, (arg) =>
    isGrouping ? resolveScalar(arg, inner, `The aggregate ${name}`) : resolveExpression(arg, inner),
  );
  if (call.over && given.some((arg) => contains(arg, isWindowed))) {
    throw invalid("A window function cannot hold another. Use a subquery.", at);
  }
  const filter = call.filter && (await resolveCondition(call.filter, inner, "FILTER"));
  const window = call.over
    ? await resolveWindow(call, call.over, role, place, (part) => resolveExpression(part, place))
    : undefined;

  const names = given
    .slice(0, written.args.length)
    .map((arg, index) => (distinct && index === 0 ? "DISTINCT " : "") + arg.name);
  let label = definition.label?.(names, name, given) ?? `${name}(${names.join(", ")})`;
  if (filter) label += ` FILTER (WHERE ${filter.name})`;
  if (window && written.over) label += ` OVER (${window.label})`;
  const binding = checked(label, at, () => definition.bind(given, place.context));
  if (binding.draw !== undefined) place.context.draws?.add(binding.draw);
  const args = binding.args.map((arg) => inZone(arg, place.context.zone));
  const operation: Typed = {
    kind: "operation",
    op: binding.op ?? name,
    name: label,
    nullable: binding.nullable ?? (role !== "scalar" || args.some((arg) => arg.nullable)),
    over: window?.spec,
    role,
    args,
    type: binding.type,
    fold: binding.fold,
    callback: binding.callback,
    draw: binding.draw,
    ignoreNulls: ignoreNulls || binding.ignoreNulls,
    distinct,
    filter,
  };
  if (isTooComplex(operation)) throw tooComplex(at);
  warnOfSeconds(operation, place.context.signal);
  warnOfBareDate(given, place.context.signal);
  if (name === "stored as ticks") warnOfStoredSeconds(given[0], place.context.signal);
  const expanded = checked(label, at, () => definition.expand?.(operation));
  if (!expanded) return operation;
  if (isTooComplex(expanded)) throw tooComplex(at);
  return { ...expanded, name: label, nullable: operation.nullable };
}

/** A call that the analysis itself makes. It throws a `Mismatch`. */
export function apply(name: string, given: readonly Typed[], environment: Environment): Typed {
  const definition = FUNCTIONS.get(name);
  if (!definition) throw new Error(`The function table lacks ${name}.`);
  const { role = "scalar" } = definition;
  const { nullable = true, ...binding } = definition.bind(given, environment);
  return { kind: "operation", op: name, role, name, nullable, ...binding };
}

async function resolveSubquery(
  { form, query, operand, at }: Extract<Expression, { kind: "subquery" }>,
  place: Place,
): Promise<Typed> {
  const { context } = place;
  const used: Attribute[] = [];
  const outer = { columns: place.columns, used, outer: context.outer };
  const { relation: input, columns } = await context.resolve(query, { ...context, outer });
  const base = { kind: "subquery", form, args: used, type: BOOLEAN, nullable: true } as const;
  if (form === "exists") return { ...base, relation: input, name: "exists()", nullable: false };

  const output = visible(columns);
  if (output.length !== 1) {
    throw invalid(`This subquery must give one column, but gives ${output.length}.`, at);
  }
  const only = (value: Typed): Extract<Typed, { kind: "subquery" }>["relation"] => ({
    kind: "project",
    input,
    columns: [context.compute(value)],
  });
  const { value } = output[0];
  if (!operand)
    return { ...base, relation: only(value), type: value.type, name: "scalarsubquery()" };
  const given = await resolveExpression(operand, place);
  const [left, right] = checked("IN", at, () => comparable([given, value], context.zone));
  return {
    ...base,
    relation: only(right),
    args: [left, ...used],
    name: `(${given.name} IN (listquery()))`,
  };
}
