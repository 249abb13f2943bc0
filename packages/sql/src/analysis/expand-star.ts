import { invalid } from "../plan/position.js";
import { equivalent } from "../plan/resolved.js";
import { sameName, type Star } from "../plan/tree.js";
import { inOrder, type Place } from "./context.js";
import { memberAt } from "./resolve-column.js";
import { resolveExpression } from "./resolve-expression.js";
import { type Entry, lookUp, unknownColumn, visible } from "./scope.js";

export async function expandStar(star: Star, place: Place): Promise<Entry[]> {
  const { except, drop = [], rename = [], set = [] } = star;
  const all = entriesOf(star, place);
  const dropped = await inOrder(except, async (expression) => {
    if (expression.kind !== "column") throw invalid("EXCEPT takes column names.", expression.at);
    if (expression.origin !== undefined) {
      const value = await resolveExpression(expression, place);
      return all.find((entry) => equivalent(entry.value, value));
    }
    const entry = lookUp(all, expression.parts, expression.at);
    if (!entry) throw unknownColumn(all, expression.parts, expression.at);
    return entry;
  });
  const droppedEntries = new Set(dropped);
  const droppedNames = new Set(drop.map((name) => name.toLowerCase()));
  const entries = all
    .filter((entry) => !droppedEntries.has(entry) && !droppedNames.has(entry.name.toLowerCase()))
    .map(({ name, value, qualifier }): Entry => {
      const renamed = rename.find(([from]) => sameName(from, name))?.[1];
      return renamed === undefined ? { name, value, qualifier } : { name: renamed, value };
    });

  for (const [name, expression] of set) {
    const entry = { name, value: await resolveExpression(expression, place) };
    const places = [...entries.keys()].filter((index) => sameName(entries[index].name, name));
    for (const index of places.length > 0 ? places : [entries.length]) entries[index] = entry;
  }
  return entries;
}

/** The columns of all tables or of one, or the members of a struct. */
function entriesOf({ qualifier, at }: Star, { columns }: Place): Entry[] {
  const own =
    qualifier === undefined
      ? visible(columns)
      : columns.filter((column) => sameName(column.qualifier, qualifier));
  if (own.length > 0) return own;

  const struct =
    qualifier === undefined ? undefined : lookUp(columns, qualifier.split("."), at)?.value;
  if (struct?.type.name === "struct") {
    return struct.type.members.map(({ name }, index) => ({
      name,
      value: memberAt(struct, index, name),
    }));
  }
  throw invalid(
    `There is no table here for ${qualifier ? `${qualifier}.` : ""}* to stand for.`,
    at,
  );
}
