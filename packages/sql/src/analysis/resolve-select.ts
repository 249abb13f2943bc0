import { condition } from "../functions/coercion.js";
import { invalid, type Position } from "../plan/position.js";
import type { Typed } from "../plan/resolved.js";
import { type Expression, partsOf, sameName, type Select, type SortKey } from "../plan/tree.js";
import { type Context, inOrder, type Place, project, type Resolved } from "./context.js";
import { belowSelect } from "./demand.js";
import { expandStar } from "./expand-star.js";
import { filled, type Rows, warnOfCrossing } from "./fill.js";
import { resolveGapFill, withGapsFilled, withNulls, withPlainBins } from "./gap-fill.js";
import { group } from "./group.js";
import { projectWindows } from "./inner-windows.js";
import { checked, checkScalar, resolveExpression } from "./resolve-expression.js";
import { withGenerators } from "./resolve-generator.js";
import { type Entry, lookUp } from "./scope.js";
import { nullsLast } from "./steps.js";
import { tickOf } from "./ticks.js";
import * as resolved from "../plan/resolved.js";

interface Item extends Entry {
  readonly at?: Position;
}

/** A SELECT with its ORDER BY, which may use both the select list and the input. */
export async function resolveSelect(
  given: Select,
  givenOrder: readonly SortKey[],
  context: Context,
): Promise<Resolved> {
  const source = await context.resolve(given.input, belowSelect(given, givenOrder, context));
  const { calls, ...plain } = withPlainBins(given, givenOrder);
  const { select, order, input, withKeys } = await withGenerators(
    { ...plain, input: source },
    context,
  );
  const base: Place = { context, columns: input.columns, windows: select.windows };
  const items = await resolveItems(select, base);
  const place = { ...base, aliases: items };
  const keys = await resolveKeys(select, items, place);
  const gaps = await resolveGapFill(calls, keys, select, input.relation, place);
  const having = select.having && (await resolveHaving(select.having, keys, items, place));
  const sortKeys = await resolveOrder(order, items, { ...place, preferred: [items] });

  const qualify = select.qualify && (await resolveQualify(select.qualify, items, place));

  let { relation } = input;
  let lift: (value: Typed, at?: Position) => Typed = (value) => value;
  const hasAggregate = [
    ...items.map((item) => item.value),
    ...sortKeys.map((key) => key.expression),
    ...(qualify ? [qualify] : []),
  ].some((value) => resolved.contains(value, resolved.isAggregate));
  const isGrouped = select.groupBy !== undefined || having !== undefined || hasAggregate;
  if (isGrouped) {
    const rows = withKeys ? { ...input, relation: withKeys(keys) } : input;
    ({ relation, lift } = group(rows, keys, select.groupBy?.sets, context));
    if (having) {
      relation = { kind: "filter", input: relation, conditions: [lift(having, select.having.at)] };
    }
  }

  const shown = items.map(({ value, name, at }) =>
    context.compute(gaps ? withNulls(lift(value, at)) : lift(value, at), name),
  );
  const columns = [...shown];
  const sortBy = sortKeys.map((key, index) => {
    const at = order.at(index)?.expression.at;
    const position = items.findIndex((item) => resolved.equivalent(item.value, key.expression));
    if (position >= 0) return { ...key, expression: shown[position].attribute };
    if (select.distinct && !isMadeOf(key.expression, items)) {
      throw invalid("With DISTINCT, ORDER BY can use only what is selected.", at);
    }
    const extra = context.compute(lift(key.expression, at));
    columns.push(extra);
    return { ...key, expression: extra.attribute };
  });

  const isKept = qualify && context.compute(lift(qualify, select.qualify.at));
  const isInOrder = isGrouped && !select.distinct && (gaps ?? select.fill) !== undefined;
  const ranks = isInOrder ? timeLast(keys, gaps?.bin).map((key) => context.compute(lift(key))) : [];
  if (gaps) relation = withGapsFilled(relation, gaps, keys, lift, context);
  columns.push(...ranks, ...(isKept ? [isKept] : []));
  relation = projectWindows(relation, columns, context);
  if (isKept) relation = { kind: "filter", input: relation, conditions: [isKept.attribute] };
  if (select.distinct) relation = { kind: "distinct", input: relation };

  const [unfilled, rowOrder] = [shown, ranks].map((all) => all.map(({ attribute }) => attribute));
  let rows: Rows = { relation, shown: unfilled, order: rowOrder };
  if (select.fill) {
    rows = await filled(rows, select.fill, context);
    const varying = isGrouped ? keys : input.columns.map(({ value }) => value);
    const values = items.map(({ value }) => value);
    warnOfCrossing(select.fill, varying, values, input.relation, context);
  }
  const sorting = (sortBy.length > 0 ? sortBy : rows.order.map(nullsLast)).map((key) => {
    const position = select.fill && sortBy.length > 0 ? unfilled.indexOf(key.expression) : -1;
    return position < 0 ? key : { ...key, expression: rows.shown[position] };
  });
  const result = project(
    sorting.length > 0 ? { kind: "sort", input: rows.relation, keys: sorting } : rows.relation,
    rows.shown.map((attribute) => ({ attribute, value: attribute })),
  );
  // A DataFrame's alias outlasts a projection. In SQL, a subquery's own alias hides it.
  const qualified = result.columns.map((column, i) => ({
    ...column,
    qualifier: items[i].qualifier,
  }));
  const keepsRows = !isGrouped && !select.distinct && !select.fill && input === source;
  const earlier = keepsRows ? [source.columns, ...(source.earlier ?? [])] : undefined;
  return { ...result, columns: qualified, earlier };
}

/** Groups are filled in the order of their keys, series by series. */
function timeLast(keys: readonly Typed[], bin: Typed | undefined): Typed[] {
  const isTime = (key: Typed): boolean =>
    bin ? resolved.equivalent(key, bin) : tickOf(key) !== undefined;
  return [...keys.filter((key) => !isTime(key)), ...keys.filter(isTime)];
}

async function resolveItems(select: Select, place: Place): Promise<Item[]> {
  const items: Item[] = [];
  const aliases: Item[] = [];
  // The list is reversed, so that the first column with an attribute wins.
  const qualifiers = new Map(
    place.columns.map((one) => [one.value.id, one.qualifier] as const).reverse(),
  );
  for (const { expression, alias } of select.items) {
    const { at } = expression;
    if (expression.kind === "star" && alias === undefined) {
      for (const entry of await expandStar(expression, place)) items.push({ ...entry, at });
      continue;
    }
    const value = await resolveExpression(expression, { ...place, aliases });
    const isPlain = alias === undefined && value.kind === "attribute";
    const qualifier = isPlain ? qualifiers.get(value.id) : undefined;
    const item = { name: alias ?? columnName(expression) ?? value.name, value, qualifier, at };
    items.push(item);
    if (alias !== undefined) aliases.push(item);
  }
  return items;
}

/** A column keeps its name through one cast. */
function columnName(expression: Expression): string | undefined {
  const inner = expression.kind === "cast" ? expression.operand : expression;
  return inner.kind === "column" ? inner.parts.at(-1) : undefined;
}

/** In GROUP BY and ORDER BY, an integer is a position in the select list. */
async function resolveKey(
  expression: Expression,
  items: readonly Item[],
  place: Place,
): Promise<Typed> {
  if (expression.kind !== "literal" || expression.type.name !== "int") {
    return resolveExpression(expression, place);
  }
  const position = Number(expression.value);
  if (position < 1 || position > items.length) {
    throw invalid(
      `The select list has positions 1 to ${items.length}, not ${position}.`,
      expression.at,
    );
  }
  return items[position - 1].value;
}

async function resolveKeys(
  { groupBy }: Select,
  items: readonly Item[],
  place: Place,
): Promise<Typed[]> {
  if (groupBy?.keys === "all") {
    const column = lookUp(place.columns, ["all"]);
    if (column) return [column.value];
    return items
      .map((item) => item.value)
      .filter((value) => !resolved.contains(value, resolved.isAggregate));
  }
  return inOrder(groupBy?.keys ?? [], async (expression) => {
    const key = await resolveKey(expression, items, place);
    checkScalar(key, "GROUP BY", expression.at);
    return key;
  });
}

async function resolveHaving(
  having: Expression,
  keys: readonly Typed[],
  items: readonly Item[],
  place: Place,
): Promise<Typed> {
  const grouped = place.columns.filter((column) =>
    keys.some((key) => resolved.equivalent(key, column.value)),
  );
  const value = await resolveExpression(having, { ...place, preferred: [grouped, items] });
  if (resolved.contains(value, resolved.isWindowed)) {
    throw invalid("HAVING cannot hold a window function. Use a subquery.", having.at);
  }
  return checked("HAVING", having.at, () => condition(value));
}

/**
 * If QUALIFY holds a window function, Spark computes it beside the select list. Then it can use
 * only the aliases of other window functions.
 */
async function resolveQualify(
  qualify: Expression,
  items: readonly Item[],
  place: Place,
): Promise<Typed> {
  const hasWindow = partsOf(qualify).some((part) => part.kind === "call" && part.over);
  const named = items.filter(
    ({ value }) => !hasWindow || resolved.contains(value, resolved.isWindowed),
  );
  const value = await resolveExpression(qualify, { ...place, preferred: [named] });
  return checked("QUALIFY", qualify.at, () => condition(value));
}

async function resolveOrder(
  order: readonly SortKey[],
  items: readonly Item[],
  place: Place,
): Promise<SortKey<Typed>[]> {
  const only = order.length === 1 ? order[0].expression : undefined;
  const isAll = only?.kind === "column" && sameName(only.parts.join("."), "all");
  if (isAll && !lookUp([...items], ["all"]) && !lookUp(place.columns, ["all"])) {
    return items.map((item) => ({ ...order[0], expression: item.value }));
  }
  return inOrder(order, async (key) => ({
    ...key,
    expression: await resolveKey(key.expression, items, place),
  }));
}

function isMadeOf(value: Typed, items: readonly Item[]): boolean {
  if (items.some((item) => resolved.equivalent(item.value, value))) return true;
  if (value.kind === "attribute" || resolved.isAggregate(value) || resolved.isWindowed(value))
    return false;
  return resolved.childrenOf(value).every((child) => isMadeOf(child, items));
}
