// Has a server reduce its rows to a few for each device. The query's aggregates are then taken over
// those.

import type { Field } from "apache-arrow";
import { countParts, MOST_GROWN_PARTS } from "../analysis/expansion.js";
import { literal } from "../functions/coercion.js";
import type { Attribute, Computed, Relation, Scan, Typed } from "../plan/resolved.js";
import { type Measure, measureField, summarySchema } from "../plan/summaries.js";
import { categoryOf, sqlTypeOf } from "../types/arrow-types.js";
import { BIGINT, DOUBLE, isInstant, isNumeric, type SqlType } from "../types/sql-types.js";
import { hasWindow, substitute } from "./projections.js";
import { bucketsOf } from "./time-buckets.js";
import { columnOf, EPOCH_FACTORS } from "./to-predicate.js";
import * as resolved from "../plan/resolved.js";

export type Aggregate = Extract<Relation, { kind: "aggregate" }>;

/** Gives the attribute that holds a measure. */
type Ask = (kind: Measure["kind"], field: Field) => Attribute;

export function fromSummaries(aggregate: Aggregate): Relation | undefined {
  const flat = withoutProjections(aggregate);
  const { input: scan, keys } = flat;
  if (scan.kind !== "scan" || !scan.source.reduced || (scan.limit ?? scan.offset) !== undefined)
    return undefined;
  const time = scan.columns.find(({ field }) => categoryOf(field) === "TIME");
  const buckets = keys.flatMap(({ value }) =>
    time ? bucketsOf(value, time.attribute, scan.zone) : [],
  );
  if (!buckets.every((bucket) => bucket !== undefined)) return undefined;
  const labels = scan.columns.filter(
    (column) => isLabel(column.field) || (column === time && buckets.length > 0),
  );
  if (!keys.every(({ value }) => readsOnly(value, labels))) return undefined;

  const asked: (Measure & { attribute: Attribute })[] = [];
  const ask: Ask = (kind, field) => {
    const own = measureField({ kind, field });
    // Ids count up from 0, so the negative ones are free.
    const id = -1 - asked.length;
    const attribute: Attribute = {
      kind: "attribute",
      id,
      name: own.name,
      type: sqlTypeOf(own),
      nullable: true,
    };
    asked.push({ kind, field, attribute });
    return attribute;
  };
  const finals = flat.columns.flatMap(({ attribute, value: whole }) => {
    const value = finalOf(whole, scan, ask);
    return value ? [{ attribute, value }] : [];
  });
  if (finals.length < flat.columns.length) return undefined;

  const summary = {
    labels: labels.map(({ field }) => field),
    buckets,
    measures: asked,
  };
  const source = scan.source.reduced(summary);
  if (!source) return undefined;
  const schema = summarySchema(summary);
  const columns = [...labels, ...asked].map(({ attribute }, i) => ({
    attribute,
    field: schema.fields[i],
  }));
  return { ...flat, input: { ...scan, source, fields: schema.fields, columns }, columns: finals };
}

/** Whether all rows that agree in these columns give the same value. */
function readsOnly(value: Typed, columns: Scan["columns"]): boolean {
  return !resolved.contains(value, (part) => {
    if (part.kind === "attribute")
      return !columns.some(({ attribute }) => attribute.id === part.id);
    return part.kind === "subquery" || (part.kind === "operation" && part.op === "rand");
  });
}

export function withoutProjections(aggregate: Aggregate): Aggregate {
  const { input } = aggregate;
  if (input.kind !== "project" || hasWindow(input.columns)) return aggregate;
  const lower = ({ attribute, value }: Computed): Computed => ({
    attribute,
    value: substitute(value, input.columns),
  });
  const [keys, columns] = [aggregate.keys.map(lower), aggregate.columns.map(lower)];
  // An expression can double with each projection.
  if ([...keys, ...columns].some(({ value }) => countParts(value) > MOST_GROWN_PARTS)) {
    return aggregate;
  }
  return withoutProjections({ ...aggregate, keys, columns, input: input.input });
}

/** The aggregate that gives `value` from a summary. */
function finalOf(value: Typed, scan: Scan, ask: Ask): Typed | undefined {
  if (value.kind !== "operation" || value.distinct || value.filter || value.args.length !== 1)
    return undefined;
  const { op } = value;
  const [arg] = value.args;
  const isRow = op === "count" && arg.kind === "literal" && arg.value !== null;
  const read = columnUnder(arg, scan);
  const field = isRow ? scan.fields.find((one) => categoryOf(one) === "TIME") : read?.field;
  if (!field || isLabel(field)) return undefined;

  const total = (kind: Measure["kind"], type: SqlType): Typed => ({
    ...value,
    op: "sum",
    args: [ask(kind, field)],
    type,
    nullable: true,
  });
  const scalar = (name: string, ...args: Typed[]): Typed => ({
    ...value,
    op: name,
    role: "scalar",
    args,
  });
  if (op === "count") return scalar("coalesce", total("count", BIGINT), literal(BIGINT, 0n));
  if (isNumeric(sqlTypeOf(field))) {
    if (op === "sum") return total("sum", value.type);
    if (op === "avg") return scalar("try_divide", total("sum", DOUBLE), total("count", DOUBLE));
  }
  const isOrdered = isNumeric(sqlTypeOf(field)) || isInstant(sqlTypeOf(field));
  if (!read || !isOrdered || (op !== "min" && op !== "max")) return undefined;
  return substitute(value, [{ attribute: read.attribute, value: ask(op, field) }]);
}

/** The scan's column, also within a call that keeps its order and its nulls. */
export function columnUnder(value: Typed, scan: Scan): Scan["columns"][number] | undefined {
  const isKept =
    value.kind === "operation" &&
    (value.op in EPOCH_FACTORS ||
      (value.op === "cast" && value.args[0].type.name === "float" && value.type.name === "double"));
  const inner = isKept ? value.args[0] : value;
  return inner.kind === "attribute" ? columnOf(scan, inner) : undefined;
}

export function isLabel(field: Field): boolean {
  return categoryOf(field) === "TAG" || categoryOf(field) === "PARTITION";
}
