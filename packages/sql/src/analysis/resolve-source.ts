import { DataType, type Schema, TimeUnit } from "apache-arrow";
import { memorySource, rangeSource } from "../connectors/memory.js";
import { cast, literal, Mismatch } from "../functions/coercion.js";
import { fromStoredTime } from "../functions/stored-times.js";
import { invalid, isNotFound } from "../plan/position.js";
import { type Attribute, constantValueOf, type Relation, type Typed } from "../plan/resolved.js";
import { unitIn } from "../plan/stored-time.js";
import type { TableSource } from "../plan/table-source.js";
import { type Plan, type Read, type RowCache, sameName } from "../plan/tree.js";
import { sqlTypeOf } from "../types/arrow-types.js";
import { isIntegral, type Member, type SqlType } from "../types/sql-types.js";
import { type Context, inOrder, named, project, type Resolved } from "./context.js";
import { apply, checked, resolveScalar } from "./resolve-expression.js";
import { type ScopeColumn, lookUp, visible } from "./scope.js";

type Leaf = Extract<Plan, { kind: "read" | "local" | "range" | "cached" }>;

const NO_ROWS: Resolved = { relation: { kind: "values", output: [], rows: [] }, columns: [] };

/** A cached DataFrame keeps its qualifiers and origins. */
const cachedNames = new WeakMap<RowCache, readonly ScopeColumn[]>();

export async function resolveSource(plan: Leaf, context: Context): Promise<Resolved> {
  if (plan.kind === "read") return resolveRead(plan, context);
  if (plan.kind === "local") return scanOf(memorySource(plan.table, "rows in memory"), context);
  if (plan.kind === "range") return scanOf(rangeSource(await boundsOf(plan, context)), context);
  return resolveCached(plan.input, plan.cache, context);
}

/** Once a cache has its rows, its sources are not opened again. */
async function resolveCached(input: Plan, cache: RowCache, context: Context): Promise<Resolved> {
  const names = cachedNames.get(cache) ?? visible((await context.resolve(input, context)).columns);
  if (context.needsRows && context.keepsCaches) await cache.fill(context.signal);
  if (!cache.rows) return context.resolve(input, context);
  cachedNames.set(cache, names);

  const { relation, columns } = await scanOf(memorySource(cache.rows, "cached rows"), context);
  const renamed = names.map((column, i) => ({
    ...column,
    value: { ...columns[i].value, origins: column.value.origins },
  }));
  return { relation, columns: renamed };
}

async function resolveRead(read: Read, context: Context): Promise<Resolved> {
  // Declared columns may compare in other types than the stored ones.
  const demand = read.columns ? undefined : context.demand;
  const opened = await context.open(read, demand).catch((error: unknown) => {
    // A table that was created with a column list is empty, and not missing, before its first
    // INSERT.
    if (read.columns && read.at && isNotFound(error)) return undefined;
    throw error;
  });
  const input = opened && (await scanOf(opened.source, context, opened.schema));
  const declared = read.columns ?? (await opened?.source.inferTypes?.(context.signal));
  if (!declared && input) return input;
  return withDeclared(input ?? NO_ROWS, declared ?? [], read, context);
}

/** A column that the files lack is null. Partition columns stay, declared or not. */
function withDeclared(
  { relation, columns }: Resolved,
  declared: readonly Member[],
  read: Read,
  context: Context,
): Resolved {
  const computed = declared.map(({ name, type, comment }) => {
    const found = columns.find((one) => one.name === name) ?? lookUp(columns, [name], read.at);
    const value = checked(`the column ${name}`, read.at, () =>
      found ? asDeclared(found.value, type, relation, context) : literal(type, null),
    );
    const { attribute } = context.compute(value, name);
    if (comment === undefined) return { attribute, value };
    const metadata = new Map(attribute.metadata).set("comment", comment);
    return { attribute: { ...attribute, metadata }, value };
  });
  const partitions = columns
    .filter(({ value }) => value.metadata?.get("category") === "PARTITION")
    .filter((column) => !declared.some(({ name }) => sameName(name, column.name)));
  return project(relation, [...computed, ...partitions.map(({ value }) => context.compute(value))]);
}

/** CAST between a timestamp and an integer counts seconds, but stored times have finer units. */
function asDeclared(value: Attribute, type: SqlType, relation: Relation, context: Context): Typed {
  if (type.name === "timestamp") return cast(fromStoredTime(value), type);
  const columns = relation.kind === "scan" ? relation.columns : [];
  const stored: unknown = columns.find(({ attribute }) => attribute.id === value.id)?.field.type;
  if (!DataType.isTimestamp(stored) || !unitIn(value.metadata)) return cast(value, type);
  if (stored.unit === TimeUnit.NANOSECOND) {
    throw new Mismatch("a timestamp of nanoseconds", "UNSUPPORTED");
  }
  const name = stored.unit === TimeUnit.MILLISECOND ? "unix_millis" : "unix_micros";
  return cast(apply(name, [value], context), type);
}

async function scanOf(source: TableSource, context: Context, known?: Schema): Promise<Resolved> {
  const { fields } = known ?? (await source.schema(context.signal));
  const onUseAsDate = (): void => {
    context.datedSources.add(source);
  };
  const columns = fields.map((field) => {
    const { name, nullable, metadata } = field;
    return {
      field,
      attribute: context.attribute({
        name,
        nullable,
        metadata,
        onUseAsDate,
        type: sqlTypeOf(field),
      }),
    };
  });
  return {
    relation: { kind: "scan", source, fields, columns, filters: [], zone: context.zone },
    columns: columns.map(({ attribute }) => named(attribute)),
  };
}

async function boundsOf(
  { bounds, at }: Extract<Plan, { kind: "range" }>,
  context: Context,
): Promise<bigint[]> {
  const values = await inOrder(bounds, (bound) =>
    resolveScalar(bound, { context, columns: [] }, "range"),
  );
  const numbers = values.map((value) =>
    isIntegral(value.type) ? constantValueOf(value) : undefined,
  );
  if (numbers.length > 4 || numbers[2] === 0n || !numbers.every((one) => typeof one === "bigint")) {
    throw invalid(
      "range takes an end, or a start, an end and a step other than 0, as integers.",
      at,
    );
  }
  return numbers.length === 1 ? [0n, ...numbers] : numbers;
}
