import type { Progress } from "@tsfile-js/core";
import type { Table } from "apache-arrow";
import type { Read } from "../plan/tree.js";
import { type TableLayout, tableText } from "./output/show.js";

/** Follows one action, or one command that writes. */
export interface Watcher {
  readonly progress: (progress: Progress) => void;
  readonly end: () => void;
}

/** Whoever sees what a session shows: a terminal, a notebook, or a build's log. */
export interface Audience {
  print(text: string): void;
  /** The table has one row more than `layout.rows` if any are left out. */
  show(table: Table, layout: TableLayout): void;
  watch?(cancel: () => void): Watcher;
  readonly onRead?: (read: Read) => void;
}

export function textAudience(print: (text: string) => void): Audience {
  return {
    print,
    show(table, layout) {
      print(tableText(table, layout));
    },
  };
}

export const CONSOLE: Audience = textAudience((text) => {
  console.log(text);
});
