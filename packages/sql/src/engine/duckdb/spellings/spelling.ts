import type { Operation } from "../../../plan/resolved.js";

/** An operation, with the means that writing it may take. */
export interface Writing extends Pick<Operation, "op" | "role" | "type" | "args"> {
  /** Calls one of DuckDB's aggregates with the user's DISTINCT, FILTER, IGNORE NULLS and OVER. */
  readonly invoke: (name: string, args: string) => string;
  /** The SQL for a text. It is the only safe way to write one that comes from a user. */
  readonly quote: (text: string | null) => string;
}

/** DuckDB's SQL for an operation, given that of its arguments. The result is cast to its type. */
export type Spelling = (sql: readonly string[], operation: Writing) => string;

export type Spellings = Readonly<Record<string, Spelling>>;

/** Calls DuckDB's function of this name with the same arguments. */
export function calling(name: string): Spelling {
  return (sql, { role, invoke }) =>
    role === "scalar" ? `${name}(${sql.join(", ")})` : invoke(name, sql.join(", "));
}

export function infixed(symbol: string): Spelling {
  return (sql) => sql.join(` ${symbol} `);
}
