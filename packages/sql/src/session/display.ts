import type { Progress } from "@tsfile-js/core";
import type { Table } from "apache-arrow";
import type { Read } from "../plan/tree.js";
import { type TableLayout, tableText } from "./output/show.js";

/** Shows the progress of one action, or of one command that writes. */
export interface Watcher {
  readonly progress: (progress: Progress) => void;
  readonly end: () => void;
}

/** Where a session shows tables and progress: a terminal, a notebook, or the log of a build. */
export interface Display {
  print(text: string): void;
  /** The table has one row more than `layout.rows` if any are left out. */
  show(table: Table, layout: TableLayout): void;
  watch?(cancel: () => void): Watcher;
  readonly onRead?: (read: Read) => void;
}

export function textDisplay(print: (text: string) => void): Display {
  return {
    print,
    show(table, layout) {
      print(tableText(table, layout));
    },
  };
}

export const CONSOLE: Display = textDisplay((text) => {
  console.log(text);
});
