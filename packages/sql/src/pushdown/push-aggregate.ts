// Answers count, min and max from a source's summaries: the query then aggregates a row for each
// device and file, and not one for each point.
import type { Predicate } from "@tsfile-js/core";
import type { Field } from "apache-arrow";
import * as resolved from "../analysis/resolved.js";
import type {
  Attribute,
  Computed,
  Operation,
  Relation,
  Scan,
  Typed,
} from "../analysis/resolved.js";
import { BIGINT, isInstant, isNumeric } from "../plan/types.js";
import { type Measure, summarySource } from "../sources/summaries.js";
import { hasWindow, substitute } from "./push-filter.js";
import { EPOCH_FACTORS } from "./to-predicate.js";

type Aggregate = Extract<Relation, { kind: "aggregate" }>;

export function fromSummaries(aggregate: Aggregate): Relation | undefined {
  const flat = withoutProjections(aggregate);
  const { input: scan, keys } = flat;
  if (scan.kind !== "scan" || !scan.source.summarize || scan.limit !== undefined) return undefined;

  const isCheap = (name: string): boolean =>
    scan.fields.some((one) => one.name === name && isIndexed(one));
  // A filter on values would have each column decoded on its own, which a scan does better.
  if (!scan.filters.flatMap(columnsIn).every(isCheap)) return undefined;
  const labels = scan.columns.filter(({ field }) => isLabel(field));
  const isOfLabels = (value: Typed): boolean =>
    !resolved.contains(value, (part) => {
      if (part.kind === "attribute")
        return !labels.some(({ attribute }) => attribute.id === part.id);
      return part.kind === "subquery" || (part.kind === "operation" && part.op === "rand");
    });
  if (!keys.every(({ value }) => isOfLabels(value))) return undefined;

  const parts = flat.columns.map((column) => partialOf(column, scan));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const measures = parts.map(({ measure }) => measure);
  const { source, schema } = summarySource(
    scan.source,
    labels.map(({ field }) => field),
    measures,
  );
  const attributes = [...labels, ...parts].map(({ attribute }) => attribute);
  const columns = attributes.map((attribute, i) => ({ attribute, field: schema.fields[i] }));
  return {
    ...flat,
    input: { ...scan, source, fields: schema.fields, columns },
    columns: parts.map(({ final }) => final),
  };
}

function withoutProjections(aggregate: Aggregate): Aggregate {
  const { input } = aggregate;
  if (input.kind !== "project" || hasWindow(input.columns)) return aggregate;
  const lower = ({ attribute, value }: Computed): Computed => ({
    attribute,
    value: substitute(value, input.columns),
  });
  const [keys, columns] = [aggregate.keys.map(lower), aggregate.columns.map(lower)];
  return withoutProjections({ ...aggregate, keys, columns, input: input.input });
}

/** The summaries' column that an aggregate needs, and the aggregate over that column. */
function partialOf(
  { attribute: result, value }: Computed,
  scan: Scan,
): { measure: Measure; attribute: Attribute; final: Computed } | undefined {
  if (value.kind !== "operation" || value.distinct || value.filter || value.args.length !== 1)
    return undefined;
  const {
    op: kind,
    args: [arg],
  } = value;
  if (kind !== "count" && kind !== "min" && kind !== "max") return undefined;

  const isRow = kind === "count" && arg.kind === "literal" && arg.value !== null;
  const read = isRow ? undefined : columnUnder(arg, scan);
  const field = isRow ? scan.fields.find((one) => categoryOf(one) === "TIME") : read?.field;
  if (!field || isLabel(field)) return undefined;
  // Ids count up from 0, so the negative ones are free.
  const id = -1 - result.id;

  if (kind === "count" || !read) {
    const attribute: Attribute = {
      kind: "attribute",
      id,
      type: BIGINT,
      nullable: false,
      name: arg.name,
    };
    const sql: Operation["sql"] = ([x], invoke) => `coalesce(${invoke("sum", x)}, 0)`;
    return {
      measure: { kind, field },
      attribute,
      final: { attribute: result, value: { ...value, args: [attribute], sql } },
    };
  }
  if (!isNumeric(read.attribute.type) && !isInstant(read.attribute.type)) return undefined;
  const attribute = { ...read.attribute, id, nullable: true };
  const final = substitute(value, [{ attribute: read.attribute, value: attribute }]);
  return { measure: { kind, field }, attribute, final: { attribute: result, value: final } };
}

/** The scan's column, also within a call that keeps its order and its nulls. */
function columnUnder(value: Typed, scan: Scan): Scan["columns"][number] | undefined {
  const isEpoch = value.kind === "operation" && EPOCH_FACTORS[value.op] !== undefined;
  const inner = isEpoch ? value.args[0] : value;
  return scan.columns.find(
    ({ attribute }) => inner.kind === "attribute" && attribute.id === inner.id,
  );
}

function categoryOf(field: Field): string | undefined {
  return field.metadata.get("category");
}

function isLabel(field: Field): boolean {
  return categoryOf(field) === "TAG" || categoryOf(field) === "PARTITION";
}

function isIndexed(field: Field): boolean {
  return isLabel(field) || categoryOf(field) === "TIME";
}

function columnsIn(predicate: Predicate): string[] {
  if ("operands" in predicate) return predicate.operands.flatMap(columnsIn);
  return "operand" in predicate ? columnsIn(predicate.operand) : [predicate.column];
}
