import { TsFileError } from "@tsfile-js/core";
import { fromData } from "@tsfile-js/formats/internal/values";
import type { Table } from "apache-arrow";
import {
  type Expression,
  integerLiteral,
  type Plan,
  type SelectItem,
  textLiteral,
} from "../plan/tree.js";
import { STRING } from "../types/sql-types.js";

/** As in Spark. */
const MOST_PIVOT_VALUES = 10_000;

const VALUE: Expression = { kind: "column", parts: ["value"] };

/**
 * Finds the values of a pivot that lists none. They come as text, which serves as a column's name
 * and casts back to the same value.
 */
export async function findPivotValues(
  rows: Plan,
  column: Expression,
  evaluate: (plan: Plan) => Promise<Table>,
): Promise<SelectItem[]> {
  const distinct: Plan = {
    kind: "select",
    input: rows,
    items: [{ expression: column, alias: "value" }],
    distinct: true,
  };
  const keys = [{ expression: VALUE, descending: false, nullsFirst: true }];
  const input: Plan = {
    kind: "limit",
    input: { kind: "sort", input: distinct, keys },
    limit: integerLiteral(MOST_PIVOT_VALUES + 1),
  };
  const expression: Expression = { kind: "cast", operand: VALUE, type: STRING, safe: false };
  const { batches } = await evaluate({ kind: "select", input, items: [{ expression }] });
  const texts = batches.flatMap(({ data }) => fromData(data.children[0])) as (string | null)[];
  if (texts.length > MOST_PIVOT_VALUES) {
    throw new TsFileError(
      "LIMIT_EXCEEDED",
      "The pivot column has over 10,000 values. List those that you want.",
    );
  }
  return texts.map((text) => ({ expression: textLiteral(text), alias: text ?? "null" }));
}
