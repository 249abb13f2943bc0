import { errorAt } from "../../plan/position.js";
import type { Command, Plan, Views } from "../../plan/tree.js";
import { sqlTypeOf } from "../../types/arrow-types.js";
import { catalogText } from "../../types/sql-types.js";
import type { Executor } from "../executor.js";
import { localPlan } from "../frame/local-rows.js";
import type { Settings } from "../settings.js";
import { createView } from "./create-view.js";
import { insert } from "./insert.js";

/** What commands change. */
export interface SessionState {
  views: Views;
  settings: Settings;
}

const SECRET_KEY = /password|secret|token|access[._]?key/i;

export function withViews(input: Plan, { views }: SessionState): Plan {
  return { kind: "views", views, input };
}

/** Gives the command's rows, if it has any to show. */
export async function runCommand(
  command: Command,
  state: SessionState,
  executor: Executor,
): Promise<Plan | undefined> {
  switch (command.kind) {
    case "create view":
      state.views = await createView(command, state.views, executor);
      return undefined;
    case "insert":
      await insert(
        {
          ...command,
          target: withViews(command.target, state),
          query: withViews(command.query, state),
        },
        executor,
      );
      return undefined;
    case "drop view": {
      const views = new Map(state.views);
      if (!views.delete(command.name.toLowerCase()) && !command.ifExists) {
        throw errorAt("UNKNOWN_TABLE", `There is no view \`${command.name}\` to drop.`, command.at);
      }
      state.views = views;
      return undefined;
    }
    case "show tables": {
      const names = [...state.views.keys()].filter((name) => matches(name, command.pattern)).sort();
      return localPlan(
        names.map((name) => ["", name, true]),
        "namespace STRING, tableName STRING, isTemporary BOOLEAN",
      );
    }
    case "describe": {
      const { fields } = await executor.schema(withViews(command.query, state));
      const rows = fields.map((field) => [
        field.name,
        catalogText(sqlTypeOf(field)),
        field.metadata.get("comment") ?? null,
      ]);
      return localPlan(rows, "col_name STRING, data_type STRING, comment STRING");
    }
    case "explain":
      return localPlan([[await executor.explain(withViews(command.query, state))]], "plan STRING");
    case "set": {
      const { key, value } = command;
      if (key !== undefined && value !== undefined)
        state.settings = state.settings.with(key, value);
      const rows = (key === undefined ? [...state.settings.given.keys()].sort() : [key]).map(
        (name) => [
          name,
          SECRET_KEY.test(name)
            ? "*********(redacted)"
            : (state.settings.get(name) ?? "<undefined>"),
        ],
      );
      return localPlan(rows, "key STRING, value STRING");
    }
    case "reset":
      state.settings = state.settings.without(command.key);
      return undefined;
  }
}

/** In SHOW TABLES, `*` is any text and `|` separates patterns. */
function matches(name: string, patterns = "*"): boolean {
  return patterns
    .toLowerCase()
    .split("|")
    .some((pattern) => hasInOrder(name, pattern.trim().split("*")));
}

/** A regular expression with a `.*` between the parts could backtrack without end. */
function hasInOrder(name: string, [first, ...rest]: readonly string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.startsWith(first) && name.slice(position).endsWith(last);
}
