// Counts, sums and extremes, from those of the server's aggregates that can be trusted.
import { quoteName } from "@tsfile-js/core/internal/text";
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import type { Field } from "apache-arrow";
import type { Measure } from "../../plan/summaries.js";
import { categoryOf } from "../../types/arrow-types.js";
import { isReal, storedTypeOf } from "./columns.js";
import { isNumber } from "./condition.js";

/** A column of the summary: what the server is asked for, and how its answers give the value. */
export interface Recipe {
  readonly items: readonly string[];
  readonly combine: (answers: readonly PlainValue[]) => PlainValue;
}

/**
 * IoTDB sums in doubles, so integers are summed as digits of this base. Each such sum stays exact
 * for 30 billion rows.
 */
const RADIX = 2n ** 16n;

export function plain(item: string): Recipe {
  return { items: [item], combine: ([answer]) => answer };
}

export function recipeOf({ kind, field }: Measure, isGrouped: boolean): Recipe {
  const name = quoteName(field.name);
  if (kind === "count") return plain(`count(${name})`);
  if (kind === "sum") {
    if (!isReal(field)) return integerSum(field);
    return isGrouped ? realSum(name) : plain(`sum(${name})`);
  }
  if (isReal(field)) return realExtreme(kind, field);
  // The server answers for the time column when asked for another TIMESTAMP's extremes.
  const isOtherTime = storedTypeOf(field) === "TIMESTAMP" && categoryOf(field) !== "TIME";
  return plain(`${kind}(${isOtherTime ? `CAST(${name} AS INT64)` : name})`);
}

/** The server's `sum` fails beyond 1,024 groups, so a sum is a mean times a count. */
function realSum(column: string): Recipe {
  return {
    items: [`avg(${column})`, `count(${column})`],
    combine([mean, count]) {
      if (typeof mean !== "number") return null;
      // Several nearby sums give the same mean. The one with the fewest digits is the likeliest.
      const product = mean * Number(count);
      const short = Number(product.toPrecision(15));
      return short / Number(count) === mean ? short : product;
    },
  };
}

function integerSum(field: Field): Recipe {
  const column = `CAST(${quoteName(field.name)} AS INT64)`;
  const places = storedTypeOf(field) === "INT32" ? [1n, 0n] : [3n, 2n, 1n, 0n];
  const means = places.map((place) => `avg(${column} / ${RADIX ** place} % ${RADIX})`);
  return {
    items: [`count(${quoteName(field.name)})`, ...means],
    combine([count, ...answers]) {
      if (count === 0n) return null;
      const sums = answers.map((mean) => BigInt(Math.round(Number(mean) * Number(count))));
      return sums.reduce((total, sum) => total * RADIX + sum);
    },
  };
}

/**
 * Spark takes NaN for the greatest value, so NaNs are counted separately. With GROUP BY, IoTDB's
 * `max` misses floats up to zero, while its `min` misses only infinity. So both are asked for as a
 * `min`.
 */
function realExtreme(kind: "min" | "max", field: Field): Recipe {
  const column = quoteName(field.name);
  const numbers = (sign: string): string =>
    `CASE WHEN ${isNumber(field)} THEN ${sign}${column} END`;
  return {
    items: [
      `min(${numbers(kind === "max" ? "-" : "")})`,
      `count(${numbers("")})`,
      `count(${column})`,
    ],
    combine([answer, numberCount, count]) {
      if (count === 0n) return null;
      if (numberCount === 0n || (kind === "max" && numberCount !== count)) return NaN;
      const least = (answer ?? Infinity) as number;
      return kind === "max" ? -least : least;
    },
  };
}
