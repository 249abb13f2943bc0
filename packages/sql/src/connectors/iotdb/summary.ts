// Has the server reduce a table to a row for each tag combination and time bucket.
import { quoteName } from "@tsfile-js/core/internal/text";
import { fromData, type PlainValue } from "@tsfile-js/formats/internal/values";
import type { Field, RecordBatch } from "apache-arrow";
import { columnsTestedBy } from "@tsfile-js/core/internal/tasks";
import { type Bucket, type Summary, summaryBatch, summarySchema } from "../../plan/summaries.js";
import type { ScanRequest, TableSource } from "../../plan/table-source.js";
import { categoryOf } from "../../types/arrow-types.js";
import { secondField } from "./columns.js";
import { hiddenTag } from "./condition.js";
import { onlyField, warnOfEmptyRows } from "./only-field.js";
import { plain, type Recipe, recipeOf } from "./recipes.js";
import { picksDevicesAndTimes } from "./safe-filters.js";
import { type RemoteTable, selectFrom } from "./select.js";

interface AggregateQuery {
  readonly sql: string;
  readonly recipes: readonly Recipe[];
  readonly items: readonly string[];
  readonly only: Field | undefined;
}

export function remoteSummary(table: RemoteTable, summary: Summary): TableSource {
  const schema = summarySchema(summary);
  const isTime = (field: Field): boolean => categoryOf(field) === "TIME";
  const time = quoteName(table.fields.find(isTime)?.name ?? "time");

  function queryFor({ filter }: ScanRequest): AggregateQuery {
    // Grouping by bare tags fails on the server when a filter empties one of its blocks.
    const isBare = !filter || picksDevicesAndTimes(filter, table.fields);
    const tagText = (field: Field): string => (isBare ? quoteName(field.name) : hiddenTag(field));
    const recipes = [
      ...summary.labels.map((field) => plain(isTime(field) ? `min(${time})` : tagText(field))),
      ...summary.measures.map((measure) => recipeOf(measure, summary.labels.length > 0)),
    ];
    const groups = [
      ...summary.labels.filter((field) => !isTime(field)).map(tagText),
      ...summary.buckets.map((bucket) => bucketOf(bucket, time, table)),
    ];
    const items = [...new Set(["count(*)", ...recipes.flatMap((recipe) => recipe.items)])];
    const read = [
      ...summary.measures.map(({ field }) => field.name),
      ...(filter ? columnsTestedBy(filter) : []),
    ];
    const second = secondField(read, table.fields);
    if (second) items.push(countOf(second));
    const only = onlyField(read, table.fields);
    if (only && !items.includes(countOf(only))) items.push(countOf(only));
    return { sql: selectFrom(table, items, { filter }, groups), recipes, items, only };
  }

  return {
    description: `totals of ${table.description}`,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    statementFor: (request) => queryFor(request).sql,
    async *scan(request, signal) {
      const { sql, recipes, items, only } = queryFor(request);
      const places = recipes.map((recipe) => recipe.items.map((item) => items.indexOf(item)));
      for await (const batch of table.scan(sql, signal)) {
        // A device may get a row although none of its own passed the filter.
        const rows = answersIn(batch).filter(([count]) => count !== 0n);
        if (only && rows.some((row) => row[items.indexOf(countOf(only))] !== row[0])) {
          warnOfEmptyRows(table, only, signal);
        }
        const cells = rows.map((row) =>
          recipes.map(({ combine }, i) => combine(places[i].map((place) => row[place]))),
        );
        yield summaryBatch(schema, cells);
      }
    },
  };
}

function countOf({ name }: Field): string {
  return `count(${quoteName(name)})`;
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
