// A feed is read by one thread, and so is all that streams from it. DuckDB's other threads help
// only after a step that holds all rows. Elsewhere they cost time, since one of them may take the
// feed while the calling thread spins.
import {
  childrenOf,
  isAggregate,
  isWindowed,
  type Relation,
  type Typed,
} from "../../plan/resolved.js";
import type { ScanStart } from "./protocol.js";

/** Fewer rows are done before other threads would have paid for waking them. */
const FEW_ROWS = 100_000;

/** These aggregates hold all their values, and sort them at the end. */
const SORTING = new Set(["median", "percentile", "percentile_cont", "percentile_disc"]);

/** These give the same floating result in whichever order their rows come. */
const ORDER_FREE = new Set(["min", "max", ...SORTING]);

export function gainsFromThreads(relation: Relation, scans: readonly ScanStart[]): boolean {
  if (scans.every(({ rows }) => rows < FEW_ROWS)) return false;
  const parts = [...partsOf(relation)];
  // Threads share out rows as they happen to run, so a floating sum would differ between runs.
  if (parts.some(isFloatingSum)) return false;
  const topSorts = new Set(parts.map((part) => part.kind === "limit" && part.input));
  return parts.some((part) => {
    if (part.kind === "sort") return !topSorts.has(part);
    if (part.kind === "join") return part.match !== undefined;
    if (part.kind !== "operation") return part.kind === "distinct";
    return isWindowed(part) || (isAggregate(part) && (!!part.distinct || SORTING.has(part.op)));
  });
}

function isFloatingSum(part: Relation | Typed): boolean {
  if (part.kind !== "operation" || !isAggregate(part)) return false;
  return (part.type.name === "double" || part.type.name === "float") && !ORDER_FREE.has(part.op);
}

/** All the relations and expressions of a plan, each once. */
function partsOf(relation: Relation): Set<Relation | Typed> {
  const parts = new Set<Relation | Typed>([relation]);
  for (const part of parts) for (const child of directPartsOf(part)) parts.add(child);
  return parts;
}

function directPartsOf(part: Relation | Typed): readonly (Relation | Typed)[] {
  switch (part.kind) {
    case "scan":
    case "values":
      return [];
    case "project":
    case "aggregate":
      return [part.input, ...part.columns.map(({ value }) => value)];
    case "filter":
      return [part.input, ...part.conditions];
    case "join":
      return [part.left, part.right, part.on];
    case "set":
      return [part.left, part.right];
    case "subquery":
      return [part.relation, ...part.args];
    default:
      return "input" in part ? [part.input] : childrenOf(part);
  }
}
