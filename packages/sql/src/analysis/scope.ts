import { oncePer } from "@tsfile-js/core/internal/collections";
import { suggest } from "@tsfile-js/core/internal/text";
import { errorAt, invalid, type Position } from "../plan/position.js";
import type { Attribute, Typed } from "../plan/resolved.js";
import { preferExact, sameName } from "../plan/tree.js";
import { KeyIndex } from "./key-index.js";

/** A name that an expression may use. */
export interface Entry<Value extends Typed = Typed> {
  readonly name: string;
  readonly value: Value;
  /** The table's name or alias. */
  readonly qualifier?: string;
  /** A side's own copy of a USING column, which only its qualified name reaches. */
  readonly hidden?: boolean;
  /** A column that the query itself has added, and that `*` leaves out. */
  readonly isExtra?: boolean;
}

export type ScopeColumn = Entry<Attribute>;

/** The query around a subquery. `used` gathers what the subquery reads from it. */
export interface Outer {
  readonly columns: readonly ScopeColumn[];
  readonly used: Attribute[];
  readonly outer?: Outer;
}

export function visible<E extends Entry>(entries: readonly E[]): E[] {
  return entries.filter((entry) => !entry.hidden && !entry.isExtra);
}

const visibleColumns = oncePer(visible<ScopeColumn>);

/** A wide table's columns may each be asked for in turn, so they are filtered only once. */
export function visibleAt(columns: readonly ScopeColumn[], index: number): ScopeColumn {
  return visibleColumns(columns)[index];
}

const nameIndexOf = oncePer<readonly Entry[], KeyIndex<Entry>>(
  (entries) => new KeyIndex(entries, ({ name }) => [name.toLowerCase()]),
);

const originIndexOf = oncePer<readonly Entry[], KeyIndex<Entry>>(
  (entries) =>
    new KeyIndex(entries, (entry) => originsOf(entry).map(({ id, name }) => originKey(id, name))),
);

function originKey(origin: number, name: string): string {
  return `${origin} ${name.toLowerCase()}`;
}

function originsOf({ value }: Entry): NonNullable<Attribute["origins"]> {
  return value.kind === "attribute" ? (value.origins ?? []) : [];
}

/** The one entry by this name, or nothing. */
export function lookUp<E extends Entry>(
  entries: readonly E[],
  parts: readonly string[],
  at?: Position,
): E | undefined {
  if (parts.length > 2) return undefined;
  const name = parts[parts.length - 1];
  const alike = nameIndexOf(entries)
    .positionsOf(name.toLowerCase())
    .map((position) => entries[position])
    .filter((entry) => (parts.length === 1 ? !entry.hidden : sameName(entry.qualifier, parts[0])));
  const found = preferExact(alike, name, (entry) => entry.name);
  const identities = found.map(({ value }) => (value.kind === "attribute" ? value.id : value));
  if (new Set(identities).size > 1) {
    const choices = found.map((entry) => quote([entry.qualifier ?? [], entry.name].flat()));
    throw invalid(`${quote(parts)} is ambiguous: it could be ${choices.join(" or ")}.`, at);
  }
  return found.at(0);
}

/**
 * Finds the column that `df.col` refers to. If the DataFrame is used twice, the nearest use wins.
 */
export function lookUpByOrigin<E extends Entry>(
  entries: readonly E[],
  origin: number,
  name: string,
): E | undefined {
  const positions = originIndexOf(entries).positionsOf(originKey(origin, name));
  const alike = positions.flatMap((position) => {
    const entry = entries[position];
    const match = originsOf(entry).find((one) => one.id === origin && sameName(one.name, name));
    // A USING column has a visible copy, which stands for the hidden one.
    return match
      ? [{ entry, name: match.name, rank: 2 * match.depth + Number(entry.hidden ?? false) }]
      : [];
  });
  const found = preferExact(alike, name, (one) => one.name).toSorted((a, b) => a.rank - b.rank);
  const [first, second] = [found.at(0), found.at(1)];
  if (
    first &&
    first.rank === second?.rank &&
    (first.entry.name === second.entry.name || first.name !== second.name)
  ) {
    const reason =
      first.name === second.name
        ? "the DataFrame is used twice. Give each use an alias"
        : `it could be ${quote([first.name])} or ${quote([second.name])}`;
    throw invalid(`${quote([name])} is ambiguous: ${reason}.`);
  }
  return first?.entry;
}

export function unknownColumn(
  entries: readonly Entry[],
  parts: readonly string[],
  at?: Position,
): Error {
  const isTable = entries.some((entry) => sameName(entry.qualifier, parts[0]));
  return unknownName([...new Set(entries.map((entry) => entry.name))], parts, at, isTable);
}

export function unknownName(
  names: readonly string[],
  parts: readonly string[],
  at?: Position,
  isTable = false,
): Error {
  const dotted = parts.join(".");
  const last = parts[parts.length - 1];
  const series = names.find((name) => name.toLowerCase().endsWith(`.${dotted.toLowerCase()}`));
  let advice = ` ${suggest(last, names)}`;
  if (parts.length > 1 && names.some((name) => sameName(name, dotted))) {
    advice = ` Put a name that has dots in backquotes: \`${dotted}\`.`;
  } else if (series) {
    advice = ` This table has a column per series, such as \`${series}\`. For a column per measurement, read the file in the narrow form.`;
  } else if (parts.length > 1 && !isTable) {
    advice = ` No table here is called \`${parts[0]}\`.`;
  }
  return errorAt("UNKNOWN_COLUMN", `There is no column ${quote(parts)}.${advice}`, at);
}

function quote(parts: readonly string[]): string {
  return parts.map((part) => `\`${part}\``).join(".");
}
