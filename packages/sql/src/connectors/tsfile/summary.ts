import type { PartSummary, SummaryRequest } from "@tsfile-js/core/internal/tasks";
import type { PlainValue } from "@tsfile-js/formats/internal/values";
import { type Summary, summaryBatch, summarySchema } from "../../plan/summaries.js";
import type { Share, TableSource } from "../../plan/table-source.js";
import { partitionValue } from "../files/source.js";

type Summarize = (
  request: SummaryRequest,
  share: Share,
  signal: AbortSignal,
) => AsyncIterable<PartSummary[]>;

/** A summary with a row for each device and file. */
export function tsFileSummary(
  description: string,
  summary: Summary,
  summarize: Summarize,
): TableSource {
  const { labels, measures, usesStatistics } = summary;
  const schema = summarySchema(summary);
  const read = [...new Set(measures.map(({ field }) => field))];
  const places = new Map(read.map((field, place) => [field, place]));
  const valued = new Set(measures.filter(({ kind }) => kind !== "count").map(({ field }) => field));
  const columns = read.map((field) => ({ name: field.name, withExtremes: valued.has(field) }));
  const request = { labels: labels.map(({ name }) => name), columns, usesStatistics };

  function rowOf({ labels: texts, totals }: PartSummary): PlainValue[] {
    const values = texts.map((text, i) =>
      text === null ? null : partitionValue(text, schema.fields[i]),
    );
    const cells = measures.map(({ kind, field }) => {
      const value = totals[places.get(field) ?? -1][kind] ?? null;
      return kind === "count" ? BigInt(value ?? 0) : value;
    });
    return [...values, ...cells];
  }

  return {
    description: `${usesStatistics ? "statistics" : "totals"} of ${description}`,
    givesBuffers: true,
    schema: () => Promise.resolve(schema),
    async *scan(share, signal) {
      for await (const parts of summarize(request, share, signal)) {
        yield summaryBatch(schema, parts.map(rowOf));
      }
    },
  };
}
