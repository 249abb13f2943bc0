// JSON objects, one after another or in an array. `JSON.parse` checks each, but would round big
// integers, so the values are taken from the text.
import type { InputFile } from "@tsfile-js/core/internal/files";
import { badInput, type InputOptions, type InputTable, quoted } from "../input-table.js";
import { countLines, openText, type TextFile } from "../text/charset.js";
import type { Cell, TextRecord, TextRows } from "../text/text-rows.js";
import { openTextTable } from "../text/text-table.js";

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;

/** A string, a bracket, or a quote whose string does not end. */
const LANDMARK = new RegExp(`${STRING}|[{}[\\]"]`, "g");
const MEMBER = new RegExp(String.raw`[\s,]*(${STRING})\s*:\s*(${STRING}|[^\s,{}[\]]+|)`, "y");

/** Python writes NaN and Infinity without quotes, although JSON does not allow that. */
const PYTHON_NUMBER = /:\s*(NaN|-?Infinity)\b/g;

const BETWEEN_OBJECTS = /[\s,[\]]*/y;

/** Beyond this, an object is more likely one that is never closed. */
const LONGEST_OBJECT = 64 * 2 ** 20;

export async function openJson(file: InputFile, options: InputOptions): Promise<InputTable> {
  return openTextTable(new JsonRows(await openText(file, options)), options);
}

class JsonRows implements TextRows {
  readonly name: string;
  readonly names: string[] = [];
  readonly choices = [];
  private readonly text: TextFile;
  private readonly positions = new Map<string, number>();

  constructor(text: TextFile) {
    this.name = text.name;
    this.text = text;
  }

  async *read(): AsyncGenerator<TextRecord[]> {
    for await (const objects of objectsOf(this.text)) {
      yield objects.map(({ line, text }) => ({ line, cells: this.cellsOf(text) }));
    }
  }

  private cellsOf(object: string): Cell[] {
    const cells = new Array<Cell>(this.names.length).fill(null);
    MEMBER.lastIndex = 1;
    for (let member = MEMBER.exec(object); member; member = MEMBER.exec(object)) {
      const [, key, value] = member;
      const position = this.positionOf(key);
      if (value === "") {
        // A list or an object is kept as its JSON.
        const start = MEMBER.lastIndex;
        MEMBER.lastIndex = closingBracket(object, start) ?? object.length;
        cells[position] = { text: object.slice(start, MEMBER.lastIndex) };
      } else if (value.startsWith('"')) {
        cells[position] = { text: JSON.parse(value) as string };
      } else {
        cells[position] = value === "null" ? null : value;
      }
    }
    return cells;
  }

  private positionOf(key: string): number {
    let position = this.positions.get(key);
    if (position === undefined) {
      const name = JSON.parse(key) as string;
      position = this.names.includes(name) ? this.names.indexOf(name) : this.names.push(name) - 1;
      this.positions.set(key, position);
    }
    return position;
  }
}

/** The text of each row, which is valid JSON. */
export async function* objectsOf(file: TextFile): AsyncGenerator<{ line: number; text: string }[]> {
  let rest = "";
  let line = 1;
  for await (const chunk of file.read()) {
    const text = rest + chunk;
    const objects = [];
    for (let at = 0; ;) {
      BETWEEN_OBJECTS.lastIndex = at;
      const gap = BETWEEN_OBJECTS.exec(text)?.[0] ?? "";
      line += countLines(gap);
      at += gap.length;
      const object = objectAt(text, at, file.name, line);
      if (object === undefined) {
        rest = text.slice(at);
        break;
      }
      objects.push({ line, text: object });
      line += countLines(object);
      at += object.length;
    }
    yield objects;
  }
  if (rest !== "") throw unclosed(file.name, line);
}

/** Gives undefined if the text ends before the object does. */
function objectAt(text: string, start: number, file: string, line: number): string | undefined {
  if (start === text.length) return undefined;
  if (text[start] !== "{") {
    const found = quoted(text.slice(start, start + 30).split(/[\r\n]/)[0]);
    throw badInput(file, line, `a row must be a JSON object, not ${found}.`);
  }
  const end = closingBracket(text, start);
  if (end === undefined && text.length - start > LONGEST_OBJECT) throw unclosed(file, line);
  if (end === undefined) return undefined;

  const object = text.slice(start, end);
  try {
    JSON.parse(object.replace(PYTHON_NUMBER, ":0"));
  } catch (error) {
    throw badInput(file, line, `the row is not valid JSON (${(error as Error).message}).`);
  }
  return object;
}

function unclosed(file: string, line: number): Error {
  return badInput(file, line, "a JSON object starts here and never ends.");
}

/** The position after the bracket that closes the one at `start`. */
function closingBracket(text: string, start: number): number | undefined {
  let depth = 0;
  LANDMARK.lastIndex = start;
  for (let match = LANDMARK.exec(text); match && match[0] !== '"'; match = LANDMARK.exec(text)) {
    if ("{[".includes(match[0])) depth++;
    else if ("}]".includes(match[0]) && --depth === 0) return LANDMARK.lastIndex;
  }
  return undefined;
}
