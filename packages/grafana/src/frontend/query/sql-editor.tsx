import { CodeEditor } from "@grafana/ui";
import { type JSX, useRef } from "react";
import type { ColumnCatalog } from "../types.js";
import { addCompletion } from "./completion.js";

interface Props {
  readonly datasource: ColumnCatalog;
  readonly sql: string;
  /** Called when the editor is left, and on Ctrl-S. */
  readonly onChange: (sql: string) => void;
}

export function SqlEditor({ datasource, sql, onChange }: Props): JSX.Element {
  // The editor keeps the functions that it was first given.
  const latest = useRef({ sql, onChange });
  latest.current = { sql, onChange };
  const commit = (text: string): void => {
    if (text !== latest.current.sql) latest.current.onChange(text);
  };

  return (
    <CodeEditor
      language="sql"
      height={160}
      value={sql}
      showLineNumbers
      showMiniMap={false}
      onEditorDidMount={(editor, monaco) => {
        addCompletion(editor, monaco, datasource);
      }}
      onBlur={commit}
      onSave={commit}
    />
  );
}
