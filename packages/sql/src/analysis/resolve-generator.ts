// Calls that give several rows: the kinds of `explode`, and `window`.
import { literalOf } from "../plan/literals.js";
import { invalid, unsupported } from "../plan/position.js";
import type { Attribute, Relation } from "../plan/resolved.js";
import {
  type Call,
  call,
  type Expression,
  type LateralView,
  mapOperands,
  partsOf,
  sameName,
  type Select,
  type SelectItem,
  type SortKey,
  type Star,
} from "../plan/tree.js";
import { explode, type Context, extend, inOrder, type Resolved } from "./context.js";
import { memberAt } from "./resolve-column.js";
import { checked, GENERATOR, resolveScalar, TIME_WINDOW } from "./resolve-expression.js";
import { bindSessionWindow } from "./session-window.js";
import { bindTimeWindow, type TimeWindow } from "./time-window.js";

/** The table that a select list's generator makes. No name in SQL can clash with it by chance. */
const GENERATED = "\0generated";

/** A SELECT on its way through the analysis. */
export interface Selection extends Pick<TimeWindow, "withKeys"> {
  readonly select: Select;
  readonly order: readonly SortKey[];
  readonly input: Resolved;
}

function isGenerator(expression: Expression): expression is Call {
  return expression.kind === "call" && GENERATOR.test(expression.name);
}

export async function resolveLateralView(view: LateralView, context: Context): Promise<Resolved> {
  return generate(await context.resolve(view.input, context), view, context);
}

async function generate(
  input: Resolved,
  { generator, isOuter, name: qualifier, columns: names }: Omit<LateralView, "kind" | "input">,
  context: Context,
): Promise<Resolved> {
  const { name, args, at } = generator.name === "stack" ? stackAsInline(generator) : generator;
  if (!GENERATOR.test(name)) throw unsupported(`The table function ${name}`, at);
  if (args.length !== 1) throw invalid(`${name} takes 1 argument, not ${args.length}.`, at);
  const list = await resolveScalar(args[0], { context, columns: input.columns }, name);
  const exploded = checked(name, at, () =>
    explode(input.relation, list, isOuter || name.endsWith("_outer"), context),
  );
  const { position, element } = exploded;

  let relation: Relation = exploded;
  let values = name.startsWith("pos") ? [position, element] : [element];
  if (name.startsWith("inline")) {
    if (element.type.name !== "struct") throw invalid(`${name} takes an array of structs.`, at);
    const members = element.type.members.map((one, i) =>
      context.compute(memberAt(element, i, one.name)),
    );
    relation = extend(exploded, members);
    values = members.map(({ attribute }) => attribute);
  }
  if (names && names.length !== values.length) {
    throw invalid(
      `${names.length} names are given for the ${values.length} columns of ${name}.`,
      at,
    );
  }
  const added = values.map((value, i) => ({ name: names?.[i] ?? value.name, qualifier, value }));
  return { relation, columns: [...input.columns, ...added] };
}

/** `stack(n, ...)` deals its values out to n rows. */
function stackAsInline({ args: [count, ...values], at }: Call): Call {
  const rows =
    values.length > 0 && count.kind === "literal" && count.type.name === "int"
      ? Number(count.value)
      : 0;
  if (rows < 1 || rows > values.length)
    throw invalid("stack takes a count of rows, and then at least so many values.", at);
  const width = Math.ceil(values.length / rows);
  const structs = Array.from({ length: rows }, (_, row) => {
    const pairs = Array.from({ length: width }, (_, i) => [
      literalOf(`col${i}`),
      values.at(row * width + i) ?? literalOf(null),
    ]);
    return call("named_struct", pairs.flat(), at);
  });
  return call("inline", [call("array", structs, at)], at);
}

/** Moves the generators of a SELECT into its input, and puts their columns in their place. */
export async function withGenerators(given: Selection, context: Context): Promise<Selection> {
  const selection = await withTimeWindow(given, context);
  let { input } = selection;

  async function lift(
    generator: Call,
    names: readonly string[] | undefined,
  ): Promise<SelectItem[]> {
    const before = input.columns;
    const name = `${GENERATED}${before.length}`;
    const { relation, columns } = await generate(
      input,
      { generator, isOuter: false, name, columns: names },
      context,
    );
    const added = columns.slice(before.length);
    input = { relation, columns: [...before, ...added.map((one) => ({ ...one, hidden: true }))] };
    return added.map((one) => ({
      expression: { kind: "column", parts: [name, one.name] },
      alias: one.name,
    }));
  }

  const items = await inOrder(selection.select.items, async (item): Promise<SelectItem[]> => {
    const { expression, alias, aliases = alias === undefined ? undefined : [alias] } = item;
    if (isGenerator(expression)) return lift(expression, aliases);
    if (item.aliases) throw invalid("Only a generator takes several names.", expression.at);
    if (expression.kind !== "star" || !expression.set) return [item];
    const set: Star["set"] = await inOrder(
      expression.set,
      async ([name, value]) =>
        [name, isGenerator(value) ? (await lift(value, [name]))[0].expression : value] as const,
    );
    return [{ expression: { ...expression, set } }];
  });
  return { ...selection, select: { ...selection.select, items: items.flat() }, input };
}

/** As in Spark, the call becomes a column of its name, and rows without a time are dropped. */
async function withTimeWindow(selection: Selection, context: Context): Promise<Selection> {
  const { select, order, input } = selection;
  const keys = select.groupBy?.keys === "all" ? [] : (select.groupBy?.keys ?? []);
  const isWindow = (part: Expression): part is Call =>
    part.kind === "call" && TIME_WINDOW.test(part.name);
  const roots = select.items.flatMap(({ expression }) =>
    expression.kind === "star" ? (expression.set ?? []).map(([, value]) => value) : expression,
  );
  const calls = [...roots, ...keys].flatMap(partsOf).filter(isWindow);
  if (calls.length === 0) return selection;

  const { name, at } = calls[0];
  const place = { context, columns: input.columns };
  const all = await inOrder(calls, ({ args }) =>
    inOrder(args, (arg) => resolveScalar(arg, place, name)),
  );
  const texts = all.map((args, i) => [calls[i], ...args].map((part) => part.name.toLowerCase()));
  if (new Set(texts.map((parts) => parts.join())).size > 1) {
    throw unsupported("More than one time window in a query", at);
  }
  const isSession = name === "session_window";
  if (isSession && (!select.groupBy || select.groupBy.sets || roots.some(isGenerator))) {
    throw invalid(`${name} needs a plain GROUP BY, such as GROUP BY device, ${name}(…).`, at);
  }
  const bind = isSession ? bindSessionWindow : bindTimeWindow;
  const { relation, window, withKeys } = checked(name, at, () =>
    bind(input.relation, all[0], context),
  );
  const value: Attribute = { ...window, name, nullable: false };
  const columns = input.columns.filter((column) => !sameName(column.name, name));

  function replace(expression: Expression): Expression {
    if (isWindow(expression)) return { kind: "column", parts: [name], at: expression.at };
    if (expression.kind !== "star") return mapOperands(expression, replace);
    return { ...expression, set: expression.set?.map(([key, one]) => [key, replace(one)]) };
  }
  const items = select.items.map((item) => ({ ...item, expression: replace(item.expression) }));
  const groupBy =
    select.groupBy && keys.length > 0
      ? { ...select.groupBy, keys: keys.map(replace) }
      : select.groupBy;
  return {
    select: { ...select, items, groupBy, having: select.having && replace(select.having) },
    order: order.map((key) => ({ ...key, expression: replace(key.expression) })),
    input: { relation, columns: [...columns, { name, value, isExtra: true }] },
    withKeys,
  };
}
