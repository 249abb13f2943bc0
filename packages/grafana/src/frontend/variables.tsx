import {
  CustomVariableSupport,
  FieldType,
  getSearchFilterScopedVar,
  toDataFrame,
} from "@grafana/data";
import type * as Grafana from "@grafana/data";
import type { DataSourceWithBackend } from "@grafana/runtime";
import type { JSX } from "react";
import { map, type Observable } from "rxjs";
import { SqlEditor } from "./query/sql-editor.js";
import type { ColumnCatalog, DataSourceSettings, PanelQuery } from "./types.js";

/** What variables need of the data source. */
type DataSource = DataSourceWithBackend<PanelQuery, DataSourceSettings> &
  ColumnCatalog & { filterQuery(query: PanelQuery): boolean };

type Props = Grafana.QueryEditorProps<DataSource, PanelQuery, DataSourceSettings>;
type Request = Grafana.DataQueryRequest<PanelQuery>;

/** A dashboard's JSON may give a variable's query as bare SQL. */
function queryOf(given: PanelQuery | string): PanelQuery {
  const query = typeof given === "string" ? { sql: given } : given;
  return { refId: "variable", ...query, format: "table" };
}

function VariableEditor({ datasource, query, onChange }: Props): JSX.Element {
  return (
    <SqlEditor
      datasource={datasource}
      sql={queryOf(query).sql ?? ""}
      onChange={(sql) => {
        onChange({ ...queryOf(query), sql });
      }}
    />
  );
}

/** The choices are the columns `__text` and `__value`, or else the first one. */
function choicesOf({ fields }: Grafana.DataFrame): Grafana.DataFrame {
  const named = (name: string): Grafana.Field | undefined =>
    fields.find((one) => one.name === name);
  const value = named("__value") ?? fields.at(0);
  const columns = Object.entries({ text: named("__text") ?? value, value });
  const rows = [...(value?.values.keys() ?? [])].filter((row) => value?.values[row] !== null);
  return toDataFrame({
    fields: columns.map(([name, field]) => {
      return {
        name,
        type: FieldType.string,
        values: rows.map((row) => textOf(field?.values[row] ?? value?.values[row])),
      };
    }),
  });
}

/** A rounded id would be a choice that matches nothing. */
function textOf(value: unknown): string {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return String(value);
  throw new Error(`A browser cannot hold a number as large as ${String(value)}. Cast it to text.`);
}

/** As in Grafana's SQL sources, `$__searchFilter` is a LIKE pattern for what has been typed. */
function searchOf({ scopedVars }: Request): Grafana.ScopedVars {
  const searchFilter = String(scopedVars.__searchFilter?.value ?? "");
  const query = "$__searchFilter";
  return getSearchFilterScopedVar({ query, wildcardChar: "%", options: { searchFilter } });
}

export class Variables extends CustomVariableSupport<DataSource, PanelQuery> {
  readonly editor = VariableEditor;
  readonly #source: DataSource;

  constructor(source: DataSource) {
    super();
    this.#source = source;
  }

  // Grafana may call this without its object, and does not leave out a query that is still empty.
  readonly query = (request: Request): Observable<Grafana.DataQueryResponse> => {
    const targets = request.targets.map(queryOf).filter((one) => this.#source.filterQuery(one));
    const scopedVars = { ...request.scopedVars, ...searchOf(request) };
    return this.#source
      .query({ ...request, targets, scopedVars })
      .pipe(map((response) => ({ ...response, data: response.data.map(choicesOf) })));
  };
}
