// Grafana's own completion matches only after a space, and so misses `avg(te`.
import { getTemplateSrv } from "@grafana/runtime";
import type { Monaco, MonacoEditor, monacoTypes } from "@grafana/ui";
import { IOTDB_PREFIX, quoteName, quoteTable } from "../../model/quote.js";
import type { ColumnCatalog, TableColumn } from "../types.js";

const MACROS = Object.entries({
  "$__timeFilter(time)": "within the panel's range",
  "$__timeFrom()": "the start of the range",
  "$__timeTo()": "the end of the range",
  "$__timeGroup(time, $__interval)": "the start of the time's bucket",
  $__interval: "the width of a bucket",
  $__interval_ms: "the width of a bucket, in milliseconds",
});

const PLAIN_NAME = /^[a-z_]\w*$/i;

type Item = Omit<monacoTypes.languages.CompletionItem, "range">;

/** Offers tables, columns, macros and variables for as long as the editor lasts. */
export function addCompletion(
  editor: MonacoEditor,
  monaco: Monaco,
  datasource: ColumnCatalog,
): void {
  const items = datasource
    .allColumns()
    .catch(() => [])
    .then((columns) => itemsOf(columns, monaco));
  const provider = monaco.languages.registerCompletionItemProvider("sql", {
    triggerCharacters: ["$"],
    async provideCompletionItems(model, { lineNumber, column }) {
      if (model !== editor.getModel()) return undefined;
      const before = model.getLineContent(lineNumber).slice(0, column - 1);
      const word = /(iotdb\.)?[\w$]*$/.exec(before)?.[0] ?? "";
      const range = new monaco.Range(lineNumber, column - word.length, lineNumber, column);
      return { suggestions: (await items).map((item) => ({ ...item, range })) };
    },
  });
  editor.onDidDispose(() => {
    provider.dispose();
  });
}

function itemsOf(columns: readonly TableColumn[], monaco: Monaco): Item[] {
  const { Field, Method, Struct, Variable } = monaco.languages.CompletionItemKind;
  const tables = [...new Set(columns.map(({ table }) => table))].map((label) => {
    const insertText = PLAIN_NAME.test(label.replace(IOTDB_PREFIX, "")) ? label : quoteTable(label);
    return { label, insertText, detail: "table", kind: Struct };
  });
  const fields = columns.map(({ name, type, table }) => {
    const insertText = PLAIN_NAME.test(name) ? name : quoteName(name);
    return { label: name, insertText, detail: `${type} in ${table}`, kind: Field };
  });
  const macros = MACROS.map(([label, detail]) => ({
    label,
    insertText: label,
    detail,
    kind: Method,
  }));
  const variables = getTemplateSrv()
    .getVariables()
    .map(({ name }) => ({ label: `$${name}`, insertText: `$${name}`, kind: Variable }));
  return [...tables, ...fields, ...macros, ...variables];
}
