import type * as Grafana from "@grafana/data";
import { DataSourceWithBackend, getTemplateSrv } from "@grafana/runtime";
import { interpolate } from "../model/interpolate.js";
import type { ColumnInfo } from "../model/query.js";
import type { DataSourceSettings, PanelQuery, TableColumn } from "./types.js";
import { Variables } from "./variables.js";

/** The editors show a failure themselves, so Grafana's pop-up is turned off. */
const QUIETLY = { showErrorAlert: false };

export class DataSource extends DataSourceWithBackend<PanelQuery, DataSourceSettings> {
  constructor(settings: Grafana.DataSourceInstanceSettings<DataSourceSettings>) {
    super(settings);
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- The rule sees only one class of the union.
    this.variables = new Variables(this);
    this.annotations = {
      getDefaultQuery: () => ({ format: "table", editor: "sql" }),
      prepareQuery: ({ target }) => target && { ...target, format: "table" },
    };
  }

  override filterQuery({ sql = "" }: PanelQuery): boolean {
    return sql.trim() !== "";
  }

  override getQueryDisplayText({ sql = "" }: PanelQuery): string {
    return sql;
  }

  override applyTemplateVariables(
    query: PanelQuery,
    scopedVars: Grafana.ScopedVars,
    filters?: Grafana.AdHocVariableFilter[],
  ): PanelQuery {
    const sql = interpolate(query.sql ?? "", (text, format) =>
      getTemplateSrv().replace(text, scopedVars, format),
    );
    return filters?.length ? { ...query, sql, adhocFilters: filters } : { ...query, sql };
  }

  /**
   * Explore stores the result. It is switched to SQL, since the builder would restore the
   * variables.
   */
  override interpolateVariablesInQueries(
    queries: PanelQuery[],
    scopedVars: Grafana.ScopedVars,
    filters?: Grafana.AdHocVariableFilter[],
  ): PanelQuery[] {
    return queries.map((query) => {
      const result = this.applyTemplateVariables(query, scopedVars, filters);
      return result.sql === query.sql ? result : { ...result, editor: "sql" };
    });
  }

  tables(): Promise<string[]> {
    return this.getResource("tables", undefined, QUIETLY);
  }

  columns(table: string): Promise<ColumnInfo[]> {
    return this.getResource("columns", { table }, QUIETLY);
  }

  values(table: string, column: string, search = ""): Promise<string[]> {
    return this.getResource("values", { table, column, search }, QUIETLY);
  }

  /** A table that cannot be read has none. */
  async allColumns(): Promise<TableColumn[]> {
    const lists = (await this.tables()).map(async (table) => {
      const columns = await this.columns(table).catch(() => []);
      return columns.map((column) => ({ ...column, table }));
    });
    return (await Promise.all(lists)).flat();
  }

  override async getTagKeys(): Promise<Grafana.MetricFindValue[]> {
    const tags = (await this.allColumns()).filter(({ role }) => role === "tag");
    return choicesOf(tags.map(({ name }) => name));
  }

  override async getTagValues({ key }: { key: string }): Promise<Grafana.MetricFindValue[]> {
    const holders = (await this.allColumns()).filter(({ name }) => name === key);
    const lists = await Promise.all(holders.map(({ table }) => this.values(table, key)));
    return choicesOf(lists.flat());
  }
}

function choicesOf(texts: readonly string[]): Grafana.MetricFindValue[] {
  return [...new Set(texts)].sort().map((text) => ({ text }));
}
