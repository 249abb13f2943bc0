import { suggest } from "@tsfile-js/core/internal/text";
import { unify } from "../functions/coercion.js";
import { errorAt, invalid, unsupported } from "../plan/position.js";
import type { Relation, Typed } from "../plan/resolved.js";
import { isSeconds, marksOf } from "../plan/stored-time.js";
import {
  ALL_COLUMNS,
  type Expression,
  type Plan,
  sameName,
  type Select,
  type SelectItem,
} from "../plan/tree.js";
import { isIntegral } from "../types/sql-types.js";
import {
  type Context,
  deeper,
  type Environment,
  inOrder,
  named,
  type NamedPlan,
  project,
  type Resolved,
} from "./context.js";
import { withDemandOf } from "./demand.js";
import { checked, resolveScalar } from "./resolve-expression.js";
import { resolveFilter } from "./resolve-filter.js";
import { resolveLateralView } from "./resolve-generator.js";
import { resolveJoin, resolveSet } from "./resolve-join.js";
import { resolvePivot, resolveUnpivot } from "./resolve-pivot.js";
import { resolveSelect } from "./resolve-select.js";
import { resolveSource } from "./resolve-source.js";
import { resolveWith } from "./resolve-with.js";
import { visible } from "./scope.js";

/** Each use of a view is resolved anew, so a few lines of SQL could ask for millions. */
const MOST_STEPS = 20_000;

type PlanOf<Kind> = Extract<Plan, { kind: Kind }>;

/** Resolves a plan's names and types. The result is a projection of exactly its columns. */
export async function analyze(plan: Plan, environment: Environment): Promise<Relation> {
  let steps = 0;
  let nextId = 0;
  const context: Context = {
    ...environment,
    tables: new Map(),
    depth: 0,
    datedSources: new Set(),
    resolve(part, within) {
      if (++steps <= MOST_STEPS)
        return resolvePlan(part, deeper(withDemandOf(part, within), part.at));
      throw errorAt(
        "LIMIT_EXCEEDED",
        "The query is too large once its views are expanded.",
        part.at,
      );
    },
    async evaluate(part, within) {
      const alone = { ...within, outer: undefined, needsRows: true };
      return environment.execute(await resolveWhole(part, alone));
    },
    // The members are listed, since a spread is several times slower and a wide plan makes many.
    attribute({ name, type, nullable, metadata, onUseAsDate, isSeconds, origins }) {
      return {
        kind: "attribute",
        id: nextId++,
        name,
        type,
        nullable,
        metadata,
        onUseAsDate,
        isSeconds,
        origins,
      };
    },
    compute(value, name = value.name) {
      const { type, nullable } = value;
      const { metadata, onUseAsDate } = marksOf(value) ?? {};
      const origins = value.kind === "attribute" ? value.origins : undefined;
      const attribute = context.attribute({
        name,
        type,
        nullable,
        metadata,
        onUseAsDate,
        isSeconds: isSeconds(value),
        origins,
      });
      return { attribute, value };
    },
  };
  return resolveWhole(plan, context);
}

async function resolveWhole(plan: Plan, context: Context): Promise<Relation> {
  const { relation, columns } = await context.resolve(plan, context);
  for (const source of context.datedSources) await source.checkTimeUnit?.();
  return project(
    relation,
    visible(columns).map(({ value, name }) => context.compute(value, name)),
  ).relation;
}

async function resolvePlan(plan: Plan, context: Context): Promise<Resolved> {
  switch (plan.kind) {
    case "read":
    case "local":
    case "range":
    case "cached":
      return resolveSource(plan, context);
    case "table":
      return resolveTable(plan, context);
    case "values":
      return resolveValues(plan, context);
    case "origin":
      return markOrigin(await context.resolve(plan.input, context), plan.id, context.depth);
    case "lateral view":
      return resolveLateralView(plan, context);
    case "pivot":
      return resolvePivot(plan, context);
    case "unpivot":
      return resolveUnpivot(plan, context);
    case "alias":
      return rename(await context.resolve(plan.input, context), plan);
    case "select":
      return resolveSelect(plan, [], context);
    case "sort":
      return resolveSelect(asSelect(plan.input), plan.keys, context);
    case "join":
      return resolveJoin(plan, context);
    case "set":
      return resolveSet(plan, context);
    case "filter":
      return resolveFilter(plan, context);
    case "cluster": {
      const { relation: input, columns } = await context.resolve(plan.input, context);
      const keys = plan.columns.map((index) => {
        return { expression: visible(columns)[index].value, descending: false, nullsFirst: true };
      });
      return { relation: { kind: "sort", input, keys, isStable: true }, columns };
    }
    case "limit": {
      const { relation: input, columns } = await context.resolve(plan.input, context);
      const limit = plan.limit && (await resolveCount(plan.limit, "LIMIT", context));
      const offset = plan.offset ? await resolveCount(plan.offset, "OFFSET", context) : 0;
      return { relation: { kind: "limit", input, limit, offset }, columns };
    }
    case "with":
      return resolveWith(plan, context);
    case "views": {
      const tables = new Map<string, NamedPlan>();
      // A SQL view sees the other views as they are now. A DataFrame keeps those that it was made
      // with.
      for (const [name, view] of plan.views) tables.set(name, { plan: view, tables });
      return context.resolve(plan.input, { ...context, tables });
    }
  }
}

function asSelect(input: Plan): Select {
  if (input.kind === "select") return input;
  return selectingLast(input) ?? { kind: "select", input, items: [{ expression: ALL_COLUMNS }] };
}

/** As in Spark, a DataFrame may be sorted by columns that `select` has left out. */
function selectingLast(plan: Plan): Select | undefined {
  if (plan.kind === "filter") {
    const below = selectingLast(plan.input);
    return below && { ...below, input: { ...plan, input: below.input } };
  }
  const isColumn = ({ expression, alias }: SelectItem): boolean =>
    alias === undefined && expression.kind === "column";
  return plan.kind === "select" && !plan.groupBy && !plan.fill && plan.items.every(isColumn)
    ? plan
    : undefined;
}

function markOrigin(input: Resolved, id: number, depth: number): Resolved {
  const marked = input.columns.map(({ value, ...column }) => {
    const origins = [...(value.origins ?? []), { id, name: column.name, depth }];
    return { ...column, value: column.hidden ? value : { ...value, origins } };
  });
  return { ...input, columns: marked };
}

async function resolveTable(table: PlanOf<"table">, context: Context): Promise<Resolved> {
  const { name, at } = table;
  const found = context.tables.get(name.toLowerCase());
  if (!found && context.findTable) {
    if (table.options) throw unsupported("WITH and options after this table", at);
    return context.resolve(await context.findTable(name, at), { ...context, outer: undefined });
  }
  if (!found) {
    const advice =
      context.tables.size > 0
        ? suggest(name, [...context.tables.keys()])
        : "Create a temporary view, or name a file as tsfile.`path`.";
    throw errorAt("UNKNOWN_TABLE", `There is no table or view \`${name}\`. ${advice}`, at);
  }
  const input = await context.resolve(withOptions(found.plan, table), {
    ...context,
    tables: found.tables,
    outer: undefined,
  });
  return rename(input, { name });
}

/** A view's plan with the options that follow its name. They win over the view's own. */
function withOptions(plan: Plan, table: PlanOf<"table">): Plan {
  const { name, options, at } = table;
  if (!options) return plan;
  if (plan.kind === "views" || plan.kind === "origin") {
    return { ...plan, input: withOptions(plan.input, table) };
  }
  if (plan.kind !== "read") {
    throw invalid(`\`${name}\` is a query's result, and so takes no read options.`, at);
  }
  const isReplaced = (key: string): boolean => options.some(([other]) => sameName(key, other));
  const own = Object.entries(plan.given?.options ?? {}).filter(([key]) => !isReplaced(key));
  return {
    ...plan,
    options: [...plan.options.filter(([key]) => !isReplaced(key)), ...options],
    given: plan.given && { ...plan.given, options: Object.fromEntries(own) },
  };
}

function rename(
  input: Resolved,
  alias: Pick<PlanOf<"alias">, "name" | "columns" | "at">,
): Resolved {
  const columns = visible(input.columns);
  if (alias.columns && alias.columns.length !== columns.length) {
    throw invalid(
      `${alias.columns.length} names are given for ${columns.length} columns.`,
      alias.at,
    );
  }
  return {
    relation: input.relation,
    columns: columns.map(({ name, value }, index) => ({
      name: alias.columns?.[index] ?? name,
      qualifier: alias.name,
      value,
    })),
  };
}

async function resolveValues(plan: PlanOf<"values">, context: Context): Promise<Resolved> {
  const place = { context: { ...context, outer: undefined }, columns: [] };
  const given = await inOrder(plan.rows, (row) =>
    inOrder(row, (cell) => resolveScalar(cell, place, "VALUES")),
  );
  const first: Typed[] = given.at(0) ?? [];
  if (given.some((row) => row.length !== first.length)) {
    throw invalid("All rows of VALUES must have the same number of columns.", plan.at);
  }
  const cells = first.map((_, index) =>
    checked("VALUES", plan.at, () => unify(given.map((row) => row[index]))),
  );
  const output = cells.map((column, index) => {
    const nullable = column.some((cell) => cell.nullable);
    return context.attribute({
      name: `col${index + 1}`,
      type: column[0].type,
      nullable,
      isSeconds: column.some(isSeconds),
    });
  });
  const rows = given.map((_, row) => cells.map((column) => column[row]));
  return { relation: { kind: "values", output, rows }, columns: output.map(named) };
}

async function resolveCount(
  expression: Expression,
  clause: string,
  context: Context,
): Promise<number> {
  const count = await resolveScalar(expression, { context, columns: [] }, clause);
  if (count.kind !== "literal") throw unsupported(`A computed ${clause}`, expression.at);
  const value = Number(count.value ?? -1);
  if (!isIntegral(count.type) || value < 0 || value >= 2 ** 31) {
    throw invalid(`${clause} takes an INT of 0 or more.`, expression.at);
  }
  return value;
}
