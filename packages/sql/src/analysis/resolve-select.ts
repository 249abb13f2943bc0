import { invalid, type Position } from "../plan/position.js";
import type { Expression, Select, SortKey } from "../plan/tree.js";
import { condition } from "./coercion.js";
import { type Context, inOrder, project, type Resolved } from "./context.js";
import { checked, checkScalar, type Place, resolveExpression } from "./resolve-expression.js";
import * as resolved from "./resolved.js";
import type { Computed, Relation, Typed } from "./resolved.js";
import { type Column, type Entry, lookUp, sameName, unknownColumn, visible } from "./scope.js";

interface Item extends Entry {
  readonly at?: Position;
}

/** A SELECT with its ORDER BY, which may use both the select list and the input. */
export async function resolveSelect(
  select: Select,
  order: readonly SortKey[],
  context: Context,
): Promise<Resolved> {
  const input = await context.resolve(select.input, context);
  const base: Place = { context, columns: input.columns, windows: select.windows };
  const items = await resolveItems(select, base);
  const place = { ...base, aliases: items };
  const keys = await resolveKeys(select, items, place);
  const having = select.having && (await resolveHaving(select.having, keys, items, place));
  const sortKeys = await resolveOrder(order, items, { ...place, preferred: [items] });

  let { relation } = input;
  let lift: (value: Typed, at?: Position) => Typed = (value) => value;
  const hasAggregate = [
    ...items.map((item) => item.value),
    ...sortKeys.map((key) => key.expression),
  ].some((value) => resolved.contains(value, resolved.isAggregate));
  if (select.groupBy || having || hasAggregate) {
    ({ relation, lift } = group(input, keys, select.groupBy?.sets, context));
    if (having) {
      relation = { kind: "filter", input: relation, conditions: [lift(having, select.having.at)] };
    }
  }

  const shown = items.map((item) => context.compute(lift(item.value, item.at), item.name));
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

  relation = { kind: "project", input: relation, columns };
  if (select.distinct) relation = { kind: "distinct", input: relation };
  if (sortBy.length > 0) relation = { kind: "sort", input: relation, keys: sortBy };
  return project(
    relation,
    shown.map(({ attribute }) => ({ attribute, value: attribute })),
  );
}

async function resolveItems(select: Select, place: Place): Promise<Item[]> {
  const items: Item[] = [];
  const aliases: Item[] = [];
  for (const { expression, alias } of select.items) {
    const { at } = expression;
    if (expression.kind === "star" && alias === undefined) {
      for (const { name, value } of expandStar(expression, place.columns))
        items.push({ name, value, at });
      continue;
    }
    const value = await resolveExpression(expression, { ...place, aliases });
    const item = { name: alias ?? columnName(expression) ?? value.name, value, at };
    items.push(item);
    if (alias !== undefined) aliases.push(item);
  }
  return items;
}

/** A column keeps its name through casts. */
function columnName(expression: Expression): string | undefined {
  if (expression.kind === "cast") return columnName(expression.operand);
  return expression.kind === "column" ? expression.parts.at(-1) : undefined;
}

function expandStar(
  { qualifier, except, at }: Extract<Expression, { kind: "star" }>,
  columns: readonly Column[],
): Column[] {
  const all =
    qualifier === undefined
      ? visible(columns)
      : columns.filter((column) => sameName(column.qualifier, qualifier));
  if (all.length === 0)
    throw invalid(
      `There is no table here for ${qualifier ?? ""}${qualifier ? "." : ""}* to stand for.`,
      at,
    );
  const dropped = except.map((expression) => {
    if (expression.kind !== "column") throw invalid("EXCEPT takes column names.", expression.at);
    const column = lookUp(all, expression.parts, expression.at);
    if (!column) throw unknownColumn(all, expression.parts, expression.at);
    return column;
  });
  return all.filter((column) => !dropped.includes(column));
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

/**
 * The grouping step, and `lift`, which rewrites an expression over the input's rows into one over
 * the groups. The step gains a column for each new aggregate that `lift` meets.
 */
function group(
  input: Resolved,
  given: readonly Typed[],
  givenSets: readonly (readonly number[])[] | undefined,
  context: Context,
): { relation: Relation; lift: (value: Typed, at?: Position) => Typed } {
  const keys: Computed[] = [];
  const positions = given.map((value) => {
    const known = keys.findIndex((key) => resolved.equivalent(key.value, value));
    if (known >= 0) return known;
    // A plain column keeps its number, which correlated subqueries know it by.
    const attribute = value.kind === "attribute" ? value : context.compute(value).attribute;
    return (
      keys.push({ value, attribute: givenSets ? { ...attribute, nullable: true } : attribute }) - 1
    );
  });
  const sets = givenSets?.map((set) => [...new Set(set.map((index) => positions[index]))]);
  const columns: Computed[] = [];
  const own = new Set(input.columns.map((column) => column.value.id));

  const lift = (value: Typed, at?: Position): Typed => {
    const known = [...keys, ...columns].find((column) => resolved.equivalent(column.value, value));
    if (known) return known.attribute;
    if (resolved.isAggregate(value)) {
      const column = context.compute(value);
      columns.push(column);
      return column.attribute;
    }
    if (value.kind === "attribute" && own.has(value.id)) {
      throw invalid(
        `\`${value.name}\` must be in GROUP BY or inside an aggregate such as first().`,
        at,
      );
    }
    return resolved.mapChildren(value, (child) => lift(child, at));
  };
  return { relation: { kind: "aggregate", input: input.relation, keys, sets, columns }, lift };
}
