import { TsFileError } from "../../base/errors.js";
import { suggest } from "../../base/text/suggest.js";
import { coerce, type NamedColumn, type TimeSettings } from "./coerce.js";
import { type ColumnTest, type Condition, FALSE, TRUE } from "./condition.js";
import { LikePattern } from "./like.js";
import type { Comparison, Literal, Predicate } from "./predicate.js";
import { sortedValues } from "./scalars.js";
import { allOf, anyOf } from "./simplify.js";

type Target = Pick<ColumnTest, "column" | "type">;

export const OPPOSITE: Readonly<Record<Comparison, Comparison>> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};

/** The condition that holds for exactly the rows of which the predicate is true. */
export function bindPredicate(
  predicate: Predicate,
  columns: readonly NamedColumn[],
  times: TimeSettings,
): Condition {
  return new Binder(columns, times).bind(predicate, false);
}

class Binder {
  private readonly columns: readonly NamedColumn[];
  private readonly times: TimeSettings;
  /** The positions of the columns, by lower-case name. */
  private readonly positions = new Map<string, number[]>();

  constructor(columns: readonly NamedColumn[], times: TimeSettings) {
    this.columns = columns;
    this.times = times;
    for (const [position, { name }] of columns.entries()) {
      const key = name.toLowerCase();
      this.positions.set(key, [...(this.positions.get(key) ?? []), position]);
    }
  }

  /** When `negated`, selects the rows of which the predicate is false, leaving out the unknown. */
  bind(predicate: Predicate, negated: boolean): Condition {
    switch (predicate.op) {
      case "not":
        return this.bind(predicate.operand, !negated);
      case "and":
      case "or": {
        const operands: Condition[] = [];
        for (const operand of predicate.operands) operands.push(this.bind(operand, negated));
        return (predicate.op === "and") === negated ? anyOf(operands) : allOf(operands);
      }
      case "is null":
      case "is not null": {
        const kind = (predicate.op === "is null") === negated ? "present" : "null";
        return { ...this.find(predicate.column), kind };
      }
      case "between": {
        const target = this.find(predicate.column);
        const low = this.compare(target, negated ? "<" : ">=", predicate.low);
        const high = this.compare(target, negated ? ">" : "<=", predicate.high);
        return negated ? anyOf([low, high]) : allOf([low, high]);
      }
      case "in":
        return this.among(this.find(predicate.column), predicate.values, negated);
      case "like":
        return this.like(this.find(predicate.column), predicate.pattern, negated);
      default: {
        const op = negated ? OPPOSITE[predicate.op] : predicate.op;
        return this.compare(this.find(predicate.column), op, predicate.value);
      }
    }
  }

  private find(name: string): Target {
    const alike = this.positions.get(name.toLowerCase()) ?? [];
    const column =
      alike.length === 1 ? alike[0] : alike.find((other) => this.columns[other].name === name);
    if (column !== undefined) return { column, type: this.columns[column].type };

    const names = this.columns.map((candidate) => candidate.name);
    const message = `The filter names an unknown column, "${name}". ${suggest(name, names)}`;
    throw new TsFileError("UNKNOWN_COLUMN", message);
  }

  private compare(target: Target, op: Comparison, literal: Literal): Condition {
    if (literal === null) return FALSE;
    const { value, side } = coerce(literal, this.columns[target.column], this.times);
    if (side === "at") return { ...target, kind: "compare", op, value };

    // No value of the column equals the literal, so its neighbour takes its place.
    if (op === "=") return FALSE;
    if (op === "!=") return { ...target, kind: "present" };
    const under = side === "above" ? "<=" : "<";
    const wantsUnder = op === "<" || op === "<=";
    return { ...target, kind: "compare", op: wantsUnder ? under : OPPOSITE[under], value };
  }

  private among(target: Target, literals: readonly Literal[], negated: boolean): Condition {
    if (literals.length === 0) return negated ? TRUE : FALSE;
    const places = literals
      .filter((literal) => literal !== null)
      .map((literal) => coerce(literal, this.columns[target.column], this.times));
    // A NULL might be any value, so nothing is known to be outside a list that has one.
    if (negated && literals.includes(null)) return FALSE;

    const possible = places.filter((place) => place.side === "at");
    const values = sortedValues(possible.map((place) => place.value));
    if (values.length === 0) return negated ? { ...target, kind: "present" } : FALSE;
    return { ...target, kind: "in", negated, values };
  }

  private like(target: Target, text: string, negated: boolean): Condition {
    if (target.type !== "TEXT" && target.type !== "STRING") {
      throw new TsFileError(
        "INVALID_FILTER",
        `LIKE needs text, but the column "${this.columns[target.column].name}" is ` +
          `${target.type}. Use a comparison, or cast it in SQL.`,
      );
    }
    const pattern = new LikePattern(text);
    const value = pattern.exactText;
    if (value) return { ...target, kind: "compare", op: negated ? "!=" : "=", value };
    return { ...target, kind: "like", negated, matches: pattern.matches.bind(pattern) };
  }
}
