// Runs queries, and only queries, on a catalog.
import { LocalEngine } from "@tsfile-js/sql/internal/engine";
import type { Definition, Plan } from "@tsfile-js/sql/internal/plan";
import { invalid, parseStatements, type Position } from "@tsfile-js/sql/internal/syntax";
import type { Field, RecordBatch, Schema } from "apache-arrow";
import type { AdHocFilter } from "../../model/query.js";
import { IOTDB_PREFIX } from "../../model/quote.js";
import { conditionOf } from "./ad-hoc.js";
import type { Catalog } from "./catalog.js";

/** The statement's plan, if it is one query. */
export function parseQuery(text: string): Plan {
  const [first, ...rest] = parseStatements(text);
  if (first.kind === "query" && rest.length === 0) return first.query;
  throw invalid("This data source is read-only, and runs a single SELECT.");
}

export class Reader {
  /** Functions to add to the language, while macros are being resolved. */
  readonly functions = new Map<string, Definition>();
  /** The time column of each table that has been named so far. */
  readonly timeFields = new Map<string, Field>();
  /** What the ad hoc filters have become, for each such table. */
  readonly conditions = new Map<string, string>();
  readonly unusedFilters: Set<AdHocFilter>;
  readonly #catalog: Catalog;
  readonly #filters: readonly AdHocFilter[];
  /** Never closed, so that DuckDB stays ready for the runner's next job. */
  readonly #engine: LocalEngine;

  constructor(catalog: Catalog, filters: readonly AdHocFilter[] = []) {
    this.#catalog = catalog;
    this.#filters = filters;
    this.unusedFilters = new Set(filters);
    this.#engine = new LocalEngine({
      functions: this.functions,
      findTable: (name, at) => this.#findTable(name, at),
      checkRead: (read) => {
        catalog.check(read);
      },
    });
  }

  schema(plan: Plan): Promise<Schema> {
    return this.#engine.schema(plan, this.#catalog.action);
  }

  batches(plan: Plan): AsyncIterable<RecordBatch> {
    return this.#engine.run(plan, this.#catalog.action);
  }

  async #findTable(name: string, at: Position | undefined): Promise<Plan> {
    const read = this.#catalog.readOf(name, at);
    const { fields } = await this.schema(read);
    const time = fields.find(({ metadata }) => metadata.get("category") === "TIME");
    if (time) this.timeFields.set(name.toLowerCase(), time);

    const conditions = this.#filters.flatMap((filter) => {
      const field = fields.find((one) => one.name.toLowerCase() === filter.key.toLowerCase());
      if (field) this.unusedFilters.delete(filter);
      return field ? [conditionOf(filter, field)] : [];
    });
    const alias = name.toLowerCase().startsWith(IOTDB_PREFIX)
      ? name.slice(IOTDB_PREFIX.length)
      : name;
    if (conditions.length === 0) return { kind: "alias", name: alias, input: read };

    const condition = conditions.join(" AND ");
    this.conditions.set(name, condition);
    const input = parseQuery(`SELECT * FROM source WHERE ${condition}`);
    const views = new Map([["source", read]]);
    return { kind: "alias", name: alias, input: { kind: "views", views, input } };
  }
}
