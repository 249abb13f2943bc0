import { suggest } from "@tsfile-js/core/internal/text";
import { option } from "../functions/coercion.js";
import { errorAt, invalid, type Position } from "../plan/position.js";
import type { Typed } from "../plan/resolved.js";
import { type Expression, sameName } from "../plan/tree.js";
import { INT, typeText } from "../types/sql-types.js";
import type { Place } from "./context.js";
import { type Entry, lookUp, lookUpByOrigin, unknownColumn } from "./scope.js";

type Reference = Extract<Expression, { kind: "column" }>;

export function resolveColumn(reference: Reference, place: Place): Typed {
  const layers = [...(place.preferred ?? []), place.columns, place.aliases ?? []];
  for (const layer of layers) {
    const found = find(layer, reference);
    if (!found) continue;
    if (layer !== place.columns && hidesExactMatch(found.entry, reference, place)) continue;
    const isLateral = layer === place.aliases;
    return isLateral
      ? { ...found.value, name: `lateralAliasReference(${found.value.name})` }
      : found.value;
  }
  for (let outer = place.context.outer; outer; outer = outer.outer) {
    const found = find(outer.columns, reference);
    if (!found) continue;
    outer.used.push(found.entry.value);
    return found.value;
  }
  const [name] = reference.parts;
  if (reference.origin !== undefined && place.columns.some((one) => sameName(one.name, name))) {
    const reason = `The column \`${name}\` here is not the one of df.col(), which was replaced or is in another DataFrame.`;
    throw errorAt("UNKNOWN_COLUMN", `${reason} Name it with col("${name}").`, reference.at);
  }
  throw unknownColumn(layers.flat(), reference.parts, reference.at);
}

/** In `select temp from t order by Temp`, the selected column must not stand for t's own `Temp`. */
function hidesExactMatch(entry: Entry, { parts }: Reference, { columns }: Place): boolean {
  const name = parts[parts.length - 1];
  if (entry.name === name || !sameName(entry.name, name)) return false;
  const has = (wanted: string): boolean =>
    columns.some((one) => one.name === wanted && one.qualifier === entry.qualifier);
  return has(name) && has(entry.name);
}

/** The first parts name a column, with or without its table, and the rest name members of it. */
function find<E extends Entry>(
  entries: readonly E[],
  { parts, origin, at }: Reference,
): { entry: E; value: Typed } | undefined {
  for (const length of parts.length > 1 ? [2, 1] : [1]) {
    const entry =
      origin !== undefined && length === 1
        ? lookUpByOrigin(entries, origin, parts[0])
        : lookUp(entries, parts.slice(0, length), at);
    if (!entry) continue;
    if (length < parts.length && !["struct", "void"].includes(entry.value.type.name)) continue;
    // Spark shows a column as the query spelt it.
    const column: Typed = { ...entry.value, name: parts[length - 1] };
    return {
      entry,
      value: parts.slice(length).reduce((value, name) => memberOf(value, name, at), column),
    };
  }
  return undefined;
}

export function memberOf(struct: Typed, name: string, at: Position | undefined): Typed {
  if (struct.type.name === "void") return { ...struct, name: `${struct.name}.${name}` };
  if (struct.type.name !== "struct") {
    throw invalid(`${struct.name} is ${typeText(struct.type)}, and so has no field ${name}.`, at);
  }
  const names = struct.type.members.map((one) => one.name);
  const index = names.findIndex((other) => sameName(other, name));
  if (index < 0) {
    throw errorAt(
      "UNKNOWN_COLUMN",
      `${struct.name} has no field ${name}. ${suggest(name, names)}`,
      at,
    );
  }
  if (names.findLastIndex((other) => sameName(other, name)) !== index) {
    throw invalid(`The field ${name} of ${struct.name} is ambiguous.`, at);
  }
  return memberAt(struct, index, `${struct.name}.${name}`);
}

export function memberAt(struct: Typed, index: number, name: string): Typed {
  const { type } = (struct.type as Extract<Typed["type"], { name: "struct" }>).members[index];
  return {
    kind: "operation",
    op: "member",
    role: "scalar",
    args: [struct, option(INT, BigInt(index))],
    nullable: true,
    name,
    type,
  };
}
