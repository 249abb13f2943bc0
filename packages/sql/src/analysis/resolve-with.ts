import type { Plan } from "../plan/tree.js";
import type { Context, Resolved } from "./context.js";

type With = Extract<Plan, { kind: "with" }>;

/**
 * Each use of a WITH table stands for its query. But all uses must see the same random numbers, so
 * a table that draws some and is used twice is computed beforehand.
 */
export async function resolveWith(plan: With, context: Context): Promise<Resolved> {
  let { tables } = context;
  for (const [index, { name, query }] of plan.tables.entries()) {
    const draws = new Set<number>();
    // Spark reports a mistake also in a table that is never used.
    await context.resolve(query, { ...context, tables, draws, needsRows: false });

    const key = name.toLowerCase();
    const users = [plan.tables.slice(index + 1), plan.input];
    const isShared = context.needsRows && draws.size > 0 && countUses(users, key) > 1;
    const rows: Plan = isShared
      ? { kind: "local", table: await context.evaluate(query, { ...context, tables }) }
      : query;
    tables = new Map(tables).set(key, { plan: rows, tables });
  }
  return context.resolve(plan.input, { ...context, tables });
}

/** A table may be named in any clause or subquery, so all of the parser's objects are searched. */
function countUses(parts: readonly unknown[], key: string): number {
  let count = 0;
  const pending = [...parts];
  while (pending.length > 0) {
    const part = pending.pop();
    if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) continue;
    const { kind, name } = part as { kind?: string; name?: string };
    if (kind === "table" && name?.toLowerCase() === key) count++;
    for (const child of Object.values(part)) pending.push(child);
  }
  return count;
}
