// Opening a session, and showing its results. Not a public API.
export { CONSOLE, type Display, textDisplay, type Watcher } from "../session/display.js";
export { checkOptionNames, openSession } from "../session/create-session.js";
export {
  cellsOf,
  escapeControls,
  shorten,
  type TableLayout,
  tableText,
} from "../session/output/show.js";
