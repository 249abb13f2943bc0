// A dashboard's filters apply to each source that has the column, so they hold in any subquery.
import { invalid } from "@tsfile-js/sql/internal/syntax";
import { isNumeric, sqlTypeOf } from "@tsfile-js/sql/internal/types";
import type { Field } from "apache-arrow";
import type { AdHocFilter } from "../../model/query.js";
import { isNumber, quoteName, quoteText } from "../../model/quote.js";

const COMPARISONS = ["=", "!=", "<", "<=", ">", ">="];

/** A row without the tag differs from every value, though SQL's negations leave it out. */
export function conditionOf(filter: AdHocFilter, field: Field): string {
  const comparison = comparisonOf(filter, field);
  if (!filter.operator.startsWith("!")) return comparison;
  return `(${comparison} OR ${quoteName(field.name)} IS NULL)`;
}

function comparisonOf({ operator, value, values }: AdHocFilter, field: Field): string {
  const column = quoteName(field.name);
  const literalOf = (given: unknown): string => {
    const text = String(given);
    return isNumeric(sqlTypeOf(field)) && isNumber(text) ? text : quoteText(text);
  };
  if (COMPARISONS.includes(operator)) return `${column} ${operator} ${literalOf(value)}`;

  const not = operator.startsWith("!") ? "NOT " : "";
  if (operator === "=~" || operator === "!~") return `${column} ${not}RLIKE ${quoteText(value)}`;
  if (operator === "=|" || operator === "!=|") {
    return `${column} ${not}IN (${(values?.length ? values : [value]).map(literalOf).join(", ")})`;
  }
  throw invalid(`An ad hoc filter cannot have the operator ${JSON.stringify(operator)}.`);
}
