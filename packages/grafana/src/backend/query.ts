import { TsFileError } from "@tsfile-js/core";
import { messageOf } from "@tsfile-js/core/internal/errors";
import { chooseRoles, type UnitFinder } from "@tsfile-js/plot/internal/series";
import { integerLiteral, type Plan } from "@tsfile-js/sql/internal/plan";
import { invalid } from "@tsfile-js/sql/internal/syntax";
import type { StoredQuery } from "../model/query.js";
import { failureOf } from "./failure.js";
import { encodeFrame, info, NO_DATA, type Notice, type Result, warning } from "./frames/frame.js";
import { seriesFrames, type SeriesOptions } from "./frames/series.js";
import { tableFrames, type TableLimit } from "./frames/table.js";
import { unitFinder } from "./frames/times.js";
import type { Consumer, Outcome } from "./job.js";
import { expandMacros } from "./macros/expand.js";
import type { QueryMessage } from "./protocol/services.js";
import type { Catalog } from "./sources/catalog.js";
import { parseQuery, Reader } from "./sources/reader.js";

const FRAME_META = {
  timeseries: { type: "timeseries-multi", typeVersion: [0, 1] },
  table: { preferredVisualisationType: "table" },
};

const USUAL_BUCKETS = 1000;
const USUAL_INTERVAL = 1000;

export async function runQuery(
  { refId, json, range, intervalMs, maxDataPoints }: QueryMessage,
  consumer: Consumer,
  catalog: Catalog,
): Promise<Outcome> {
  const query = JSON.parse(new TextDecoder().decode(json) || "{}") as StoredQuery;
  const { sql = "", format = "timeseries", downsample = true } = query;
  if (typeof sql !== "string" || sql.trim() === "") throw invalid("The query has no SQL.");
  if (!Object.hasOwn(FRAME_META, format))
    throw invalid('The format must be "timeseries" or "table".');

  const { from = 0, to = 0 } = range ?? {};
  const panel = { from, to, interval: intervalMs > 0 ? intervalMs : USUAL_INTERVAL };
  const buckets = maxDataPoints > 0 ? maxDataPoints : USUAL_BUCKETS;
  const resolution = downsample && consumer === "panel" ? { from, to, buckets } : undefined;
  const reader = new Reader(catalog, query.adhocFilters);
  const { sql: expanded, doubts } = await expandMacros(sql, panel, reader);

  try {
    const plan = parseQuery(expanded);
    const unitOf = unitFinder(reader.timeFields, from);
    const { frames, notices } = await (format === "table"
      ? readTable(plan, reader, unitOf, {
          maxRows: catalog.settings.maxRows,
          needsAllRows: consumer !== "panel",
        })
      : readSeries(plan, reader, { unitOf, resolution, labelsColumns: consumer === "alert" }));
    const meta = {
      ...FRAME_META[format],
      executedQueryString: withConditions(expanded, reader),
      notices: [...notices, ...doubts.map(info), ...sourceNotices(catalog, reader)],
    };
    // Only the first frame has the notices, since Grafana gathers those of all, maybe thousands.
    const metaOf = (index: number): object => (index === 0 ? meta : FRAME_META[format]);
    return { frames: frames.map((frame, index) => encodeFrame(frame, refId, metaOf(index))) };
  } catch (error) {
    const meta = { executedQueryString: withConditions(expanded, reader) };
    return { ...failureOf(error), frames: [encodeFrame(NO_DATA, refId, meta)] };
  }
}

function readTable(
  input: Plan,
  reader: Reader,
  unitOf: UnitFinder,
  limit: TableLimit,
): Promise<Result> {
  const batches = reader.batches({
    kind: "limit",
    input,
    limit: integerLiteral(limit.maxRows + 1),
  });
  return tableFrames(batches, limit, unitOf);
}

async function readSeries(plan: Plan, reader: Reader, options: SeriesOptions): Promise<Result> {
  const schema = await reader.schema(plan);
  try {
    chooseRoles(schema);
  } catch (error) {
    throw new TsFileError("INVALID_SQL", `${messageOf(error)} Or use the format Table.`);
  }
  // Each series is sorted anyway, and after downsampling that costs far less.
  const batches = reader.batches(plan.kind === "sort" ? plan.input : plan);
  return seriesFrames(batches, options);
}

function withConditions(sql: string, { conditions }: Reader): string {
  const notes = Array.from(conditions, ([table, condition]) =>
    `-- Ad hoc filter on ${table}: ${condition}`.replace(/[\r\n]/g, " "),
  );
  return [sql, ...notes].join("\n");
}

function sourceNotices({ warnings }: Catalog, { unusedFilters }: Reader): Notice[] {
  const unused = Array.from(unusedFilters, ({ key }) =>
    info(`No table of the query has a column ${key} to filter by.`),
  );
  return [...Array.from(warnings, warning), ...unused];
}
