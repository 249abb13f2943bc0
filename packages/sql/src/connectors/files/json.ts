// JSON as Spark reads it: the columns in the order of their names, and text where types differ.
import type { InputFile } from "@tsfile-js/core/internal/files";
import type { InputOptions } from "@tsfile-js/formats/internal/files";
import { objectsOf, openText } from "@tsfile-js/formats/internal/text";
import { type PlainValue, toData } from "@tsfile-js/formats/internal/values";
import type { TableSource } from "../../plan/table-source.js";
import type { Read } from "../../plan/tree.js";
import { arrowTypeOf, fieldOf, sqlTypeOf } from "../../types/arrow-types.js";
import type { SqlType } from "../../types/sql-types.js";
import { widenedBy } from "./csv-types.js";
import { fileOptionsOf } from "./options.js";
import { type Contents, filesSource } from "./source.js";
import * as types from "../../types/sql-types.js";

/** A string keeps its quotes and a number its digits, so that neither is changed by parsing. */
type Json = null | string | Json[] | { [name: string]: Json | undefined };

const LEAF = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[\w.+-]+/g;

export function jsonSource(read: Read): TableSource {
  const options = fileOptionsOf(read);
  return filesSource(read, options, (files) => inspect(files, { charset: options.encoding }));
}

async function inspect(files: readonly InputFile[], options: InputOptions): Promise<Contents> {
  const whole = new TypeSurvey();
  for (const file of files) {
    for await (const rows of rowsOf(file, options)) for (const row of rows) whole.observe(row);
  }
  return {
    fields: whole.members().map(({ name, type }) => fieldOf(name, type)),
    async *read(file, columns) {
      for await (const rows of rowsOf(file, options)) {
        const children = columns.map((field) => {
          const type = sqlTypeOf(field);
          return toData(
            arrowTypeOf(type),
            rows.map((row) => valueOf(memberOf(row, field.name), type)),
          );
        });
        yield { children, length: rows.length };
      }
    },
  };
}

async function* rowsOf(file: InputFile, options: InputOptions): AsyncGenerator<Json[]> {
  const quote = (leaf: string, _: string, colon?: string): string =>
    colon !== undefined || leaf === "null" ? leaf : JSON.stringify(leaf);
  for await (const objects of objectsOf(await openText(file, options))) {
    yield objects.map(({ text }) => JSON.parse(text.replace(LEAF, quote)) as Json);
  }
}

class TypeSurvey {
  #leaf = types.VOID;
  #element: TypeSurvey | undefined;
  #members: Map<string, TypeSurvey> | undefined;

  observe(value: Json): void {
    if (value === null) return;
    if (typeof value === "string") {
      this.#leaf = widenedBy(value, this.#leaf);
    } else if (Array.isArray(value)) {
      this.#element ??= new TypeSurvey();
      for (const item of value) this.#element.observe(item);
    } else {
      this.#members ??= new Map();
      for (const [name, item = null] of Object.entries(value)) {
        const survey = this.#members.get(name) ?? new TypeSurvey();
        this.#members.set(name, survey);
        survey.observe(item);
      }
    }
  }

  members(): types.Member[] {
    const members = [...(this.#members ?? [])].map(([name, one]) => ({ name, type: one.#type() }));
    return members.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  #type(): SqlType {
    const hasLeaf = this.#leaf.name !== "void";
    if ([hasLeaf, this.#element, this.#members].filter(Boolean).length !== 1) return types.STRING;
    if (this.#element) return types.arrayOf(this.#element.#type());
    if (this.#members)
      return this.#members.size > 0 ? types.structOf(this.members()) : types.STRING;
    return this.#leaf.name === "int" ? types.BIGINT : this.#leaf;
  }
}

function memberOf(object: Json, name: string): Json {
  const members = object as Record<string, Json>;
  return Object.hasOwn(members, name) ? members[name] : null;
}

function valueOf(value: Json, type: SqlType): PlainValue {
  if (value === null) return null;
  if (type.name === "array") return (value as Json[]).map((item) => valueOf(item, type.element));
  if (type.name === "struct") {
    return type.members.map((member) => valueOf(memberOf(value, member.name), member.type));
  }
  if (typeof value !== "string") return textOf(value);
  const text = value.startsWith('"') ? (JSON.parse(value) as string) : value;
  if (type.name === "string") return text;
  if (type.name === "boolean") return text === "true";
  return type.name === "double" ? Number(text) : BigInt(text);
}

function textOf(value: Json): string {
  if (value === null || typeof value === "string") return value ?? "null";
  if (Array.isArray(value)) return `[${value.map(textOf).join(",")}]`;
  const members = Object.entries(value).map(
    ([name, item = null]) => `${JSON.stringify(name)}:${textOf(item)}`,
  );
  return `{${members.join(",")}}`;
}
