// A plan as `explain` prints it: what the engine does, above what each source is asked for.
import type { Literal, Predicate } from "@tsfile-js/core";
import {
  childrenOf,
  type Computed,
  type Relation,
  type Scan,
  type Typed,
} from "../plan/resolved.js";
import { requestOf } from "../pushdown/to-predicate.js";
import { hexPairs } from "../types/spark-text.js";

interface Step {
  readonly title: string;
  readonly details?: readonly string[];
  readonly inputs?: readonly Relation[];
  /** The expressions whose subqueries are shown below it. */
  readonly values?: readonly Typed[];
}

const MOST_NAMES = 25;

export function explainText(relation: Relation): string {
  return ["== Physical Plan ==", ...linesOf(relation), ""].join("\n");
}

function linesOf(relation: Relation): string[] {
  if (relation.kind === "project" && relation.columns.every(isUnchanged)) {
    return linesOf(relation.input);
  }
  const { title, details = [], inputs = [], values = [] } = stepOf(relation);
  const below = [...values.flatMap(subqueriesIn), ...inputs].flatMap((input, index, all) => {
    const [first, rest] = index === all.length - 1 ? ["+- ", "   "] : [":- ", ":  "];
    return linesOf(input).map((line, row) => (row === 0 ? first : rest) + line);
  });
  return [title, ...details.map((detail) => `   ${detail}`), ...below];
}

function stepOf(relation: Relation): Step {
  switch (relation.kind) {
    case "scan":
      return { title: `Scan ${relation.source.description}`, details: detailsOf(relation) };
    case "values":
      return { title: `Values ${listOf(relation.output.map(({ name }) => name))}` };
    case "project": {
      const values = relation.columns.map(({ value }) => value);
      return {
        title: `Project ${listOf(relation.columns.map(columnText))}`,
        inputs: [relation.input],
        values,
      };
    }
    case "filter": {
      const { input, conditions: values } = relation;
      return {
        title: `Filter ${values.map(({ name }) => name).join(" AND ")}`,
        inputs: [input],
        values,
      };
    }
    case "aggregate": {
      const [keys, columns] = [relation.keys, relation.columns].map((all) =>
        listOf(all.map(columnText)),
      );
      return { title: `Aggregate ${keys}, ${columns}`, inputs: [relation.input] };
    }
    case "generate":
      return { title: `Generate ${relation.list.name}`, inputs: [relation.input] };
    case "distinct":
      return { title: "Distinct", inputs: [relation.input] };
    case "sort": {
      const keys = relation.keys.map(
        (key) => `${key.expression.name} ${key.descending ? "DESC" : "ASC"}`,
      );
      return { title: `Sort ${listOf(keys)}`, inputs: [relation.input] };
    }
    case "limit": {
      const { limit = "ALL", offset, input } = relation;
      return { title: `Limit ${limit}${offset > 0 ? ` OFFSET ${offset}` : ""}`, inputs: [input] };
    }
    case "join": {
      const { type, on, match, left, right } = relation;
      const title = match ? `Join as of ${match.name}, ${on.name}` : `Join ${type}, ${on.name}`;
      return { title, inputs: [left, right], values: [on] };
    }
    case "set": {
      const { operator, all, left, right } = relation;
      return {
        title: `${operator[0].toUpperCase()}${operator.slice(1)}${all ? " all" : ""}`,
        inputs: [left, right],
      };
    }
  }
}

function detailsOf(scan: Scan): string[] {
  const { source, columns, filters, limit, offset } = scan;
  const statement = source.statementFor?.(requestOf(scan));
  return [
    `Columns: ${listOf(columns.map(({ field }) => field.name))}`,
    `PushedFilters: ${listOf(filters.map(predicateText))}`,
    ...(scan.computes ?? []),
    ...(limit === undefined ? [] : [`PushedLimit: ${limit}`]),
    ...(offset ? [`PushedOffset: ${offset}`] : []),
    ...(statement === undefined ? [] : [`SQL: ${statement}`]),
  ];
}

function isUnchanged({ attribute, value }: Computed): boolean {
  return value.kind === "attribute" && value.name === attribute.name;
}

function columnText({ attribute, value }: Computed): string {
  return value.name === attribute.name ? value.name : `${value.name} AS ${attribute.name}`;
}

function subqueriesIn(value: Typed): Relation[] {
  return value.kind === "subquery" ? [value.relation] : childrenOf(value).flatMap(subqueriesIn);
}

function listOf(items: readonly string[]): string {
  const more = items.length > MOST_NAMES ? [`... ${items.length - MOST_NAMES} more`] : [];
  return `[${[...items.slice(0, MOST_NAMES), ...more].join(", ")}]`;
}

function predicateText(predicate: Predicate): string {
  const word = predicate.op.toUpperCase();
  if ("operands" in predicate) {
    const operands = predicate.operands.map(predicateText);
    return operands.length > 0 ? `(${operands.join(` ${word} `)})` : String(word === "AND");
  }
  if ("operand" in predicate) return `NOT (${predicateText(predicate.operand)})`;
  const start = `${predicate.column} ${word}`;
  if ("values" in predicate) return `${start} (${predicate.values.map(literalText).join(", ")})`;
  if ("pattern" in predicate) return `${start} ${literalText(predicate.pattern)}`;
  return "value" in predicate ? `${start} ${literalText(predicate.value)}` : start;
}

function literalText(value: Literal): string {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return `X'${hexPairs(value).join("")}'`;
  return typeof value === "string" ? `'${value.replace(/['\\]/g, "\\$&")}'` : String(value);
}
