// The calls of users' functions, which run on the calling thread, where their closures are. Each
// row's arguments cross as JSON and so does its result, in a list so that SQL names it only once.
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import type { DataType, Field } from "apache-arrow";
import type { Operation } from "../../plan/resolved.js";
import { fieldOf } from "../../types/arrow-types.js";
import { arrayOf, type SqlType, structOf } from "../../types/sql-types.js";
import { fromJson, fromJsonSql, type Json, toJson, toJsonSql } from "./nested-text.js";
import { CALLBACK_FUNCTION } from "./protocol.js";
import { pack } from "./sql-text.js";

/** Gives the JSON of each row's result, from that of its arguments. */
export type Answerer = (texts: readonly string[]) => string[];

function argumentsType({ args }: Operation): SqlType {
  return arrayOf(structOf(args.map(({ type }, i) => ({ name: `f${i}`, type }))));
}

function resultField({ name, type }: Operation): Field {
  return fieldOf(name, arrayOf(type));
}

/** `number` is the position of the operation's answerer in its query. */
export function callbackSql(
  operation: Operation,
  args: readonly string[],
  query: number,
  number: number,
): string {
  const json = args.length > 0 ? toJsonSql(`[${pack(args)}]`, argumentsType(operation)) : "'[{}]'";
  const answer = `${CALLBACK_FUNCTION}(${query}, ${number}, ${json})`;
  return `${fromJsonSql(answer, resultField(operation))}[1]`;
}

export function answererOf(
  operation: Operation,
  callback: NonNullable<Operation["callback"]>,
): Answerer {
  const [given, result] = [argumentsType(operation), resultField(operation).type as DataType];
  return (texts) =>
    texts.map((text) => {
      const [row] = fromJson(JSON.parse(text) as Json, given) as PlainValue[][];
      return JSON.stringify(toJson([callback(row)], result));
    });
}
