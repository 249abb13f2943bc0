// Has the server reduce a table to a row for each tag combination and time bucket.
import type { Predicate } from "@tsfile-js/core";
import { quoteName } from "@tsfile-js/core/internal";
import type { Field, RecordBatch } from "apache-arrow";
import { fromData, type PlainValue } from "../../formats/cells/plain-values.js";
import {
  type Bucket,
  type Measure,
  type Summary,
  summaryBatch,
  summarySchema,
} from "../summaries.js";
import type { ScanRequest, TableSource } from "../table-source.js";
import { isNumber, isReal, readsOnly, storedTypeIn } from "./condition.js";
import { type RemoteTable, selectFrom } from "./select.js";

/** A column of the summary: what the server is asked for, and how its answers give the value. */
interface Recipe {
  readonly items: readonly string[];
  readonly combine: (answers: readonly PlainValue[]) => PlainValue;
}

/** The server sums in doubles. Digits of this size stay exact for two billion rows. */
const RADIX = 2n ** 22n;

export function remoteSummary(table: RemoteTable, summary: Summary): TableSource {
  const schema = summarySchema(summary);
  const isTime = ({ metadata }: Field): boolean => metadata.get("category") === "TIME";
  const time = quoteName(table.fields.find(isTime)?.name ?? "time");

  function queryFor({ filter }: ScanRequest): { sql: string; recipes: Recipe[]; items: string[] } {
    // Grouping by bare tags fails on the server when a filter empties one of its blocks.
    const isBare = !filter || picksDevicesAndTimes(filter, table.fields);
    const tagText = ({ name }: Field): string =>
      isBare ? quoteName(name) : `CAST(${quoteName(name)} AS TEXT)`;
    const recipes = [
      ...summary.labels.map((field) => plain(isTime(field) ? `min(${time})` : tagText(field))),
      ...summary.measures.map(recipeOf),
    ];
    const groups = [
      ...summary.labels.filter((field) => !isTime(field)).map(tagText),
      ...summary.buckets.map((bucket) => bucketOf(bucket, time, table)),
    ];
    const items = [...new Set(["count(*)", ...recipes.flatMap((recipe) => recipe.items)])];
    return { sql: selectFrom(table, items, { filter }, groups), recipes, items };
  }

  return {
    description: `totals of ${table.description}`,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    statementFor: (request) => queryFor(request).sql,
    async *scan(request, signal) {
      const { sql, recipes, items } = queryFor(request);
      const places = recipes.map((recipe) => recipe.items.map((item) => items.indexOf(item)));
      for await (const batch of table.scan(sql, signal)) {
        // A device may get a row although none of its own passed the filter.
        const rows = answersIn(batch).filter(([count]) => count !== 0n);
        const cells = rows.map((row) =>
          recipes.map(({ combine }, i) => combine(places[i].map((place) => row[place]))),
        );
        yield summaryBatch(schema, cells);
      }
    },
  };
}

/** Whether the server's scan can apply all of it. */
function picksDevicesAndTimes(filter: Predicate, fields: readonly Field[]): boolean {
  if (filter.op === "and") return filter.operands.every((one) => picksDevicesAndTimes(one, fields));
  return readsOnly("TAG", filter, fields) || readsOnly("TIME", filter, fields);
}

function plain(item: string): Recipe {
  return { items: [item], combine: ([answer]) => answer };
}

function recipeOf({ kind, field }: Measure): Recipe {
  const name = quoteName(field.name);
  // The server answers for the time column when asked for another TIMESTAMP's extremes.
  const column =
    storedTypeIn(field) === "TIMESTAMP" && field.metadata.get("category") !== "TIME"
      ? `CAST(${name} AS INT64)`
      : name;
  if (kind === "count") return plain(`count(${column})`);
  if (kind === "sum")
    return isReal(field) ? plain(`sum(${column})`) : exactSum(`CAST(${name} AS INT64)`);
  return isReal(field) ? realExtreme(kind, field) : plain(`${kind}(${column})`);
}

function exactSum(column: string): Recipe {
  const digits = [
    `${column} / ${RADIX * RADIX}`,
    `${column} / ${RADIX} % ${RADIX}`,
    `${column} % ${RADIX}`,
  ];
  return {
    items: digits.map((digit) => `sum(${digit})`),
    combine: (sums) =>
      sums.includes(null)
        ? null
        : sums.reduce((total: bigint, sum) => total * RADIX + BigInt(sum as number), 0n),
  };
}

/**
 * In Spark, NaN is the greatest value, so it is counted apart. In groups, the server's `max` misses
 * every float up to zero, and its `min` only infinity, so both are asked for as a `min`.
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

function bucketOf({ rounding, width }: Bucket, time: string, table: RemoteTable): string {
  switch (rounding) {
    case "down":
      return `date_bin(${width}${table.timePrecision}, ${time}, 0)`;
    case "towards zero":
      return `CAST(${time} AS INT64) / ${width}`;
    case "as double":
      return `floor(CAST(${time} AS DOUBLE) / ${width})`;
  }
}

function answersIn(batch: RecordBatch): PlainValue[][] {
  const columns = batch.data.children.map(fromData);
  return Array.from({ length: batch.numRows }, (_, row) => columns.map((values) => values[row]));
}
