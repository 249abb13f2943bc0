// The series of a tree device each have their own times, and joining them into rows is most of the
// cost of reading. An aggregate that passes over nulls needs only its own series.

import { groupBy } from "../../base/lists.js";
import type { Condition } from "../../columns/filter/condition.js";
import { columnsOf } from "../../columns/filter/simplify.js";
import { TIME } from "../../columns/rows.js";
import { TIME_COLUMN } from "../table/layout.js";
import type { TableQuery } from "../table/query.js";
import type { StoredDevice } from "../table/table-file.js";
import { type Aggregate, GroupSink } from "./group-sink.js";
import type { PageScanner, Work } from "./page-scanner.js";
import { columnsIn } from "./pipeline.js";
import type { PipelineContext } from "./sink.js";
import type { Steps } from "./steps.js";

export class SeparateSeries {
  private readonly sink: GroupSink;
  private readonly scanner: PageScanner;
  private readonly query: TableQuery;
  private readonly byColumn: ReadonlyMap<number, Aggregate[]>;
  /** These get the same from a time however often they see it, such as `min(time)`. */
  private readonly ofTime: readonly Aggregate[];
  /** These need joined rows, such as `count(*)`. */
  private readonly ofRows: readonly Aggregate[];
  private readonly rowsQuery: TableQuery;

  private constructor(
    sink: GroupSink,
    context: PipelineContext,
    scanner: PageScanner,
    query: TableQuery,
  ) {
    const columnOf = ({ name, args }: Aggregate): number | undefined => {
      const column = args.length === 1 ? context.bareColumn(args[0])?.column : undefined;
      const allowed =
        column === TIME ? ["min", "max", "any"] : ["count", "sum", "min", "max", "values"];
      return allowed.includes(name) ? column : undefined;
    };
    const groups = groupBy(sink.aggregates, columnOf);
    this.sink = sink;
    this.scanner = scanner;
    this.query = query;
    this.byColumn = groups as Map<number, Aggregate[]>;
    this.ofTime = groups.get(TIME) ?? [];
    this.ofRows = groups.get(undefined) ?? [];
    const read = columnsIn(this.ofRows.flatMap(({ args }) => args));
    this.rowsQuery = {
      ...query,
      isOutput: new Set([TIME, ...read.map((name) => context.positionOf(name))]),
    };
  }

  static for(
    { sink, context, isDirect }: Steps,
    scanner: PageScanner,
    query: TableQuery,
  ): SeparateSeries | undefined {
    if (!isDirect || !(sink instanceof GroupSink) || query.layout.form === "table")
      return undefined;
    const keysReadTime = columnsIn(sink.keys).every((name) => name === TIME_COLUMN.name);
    return keysReadTime ? new SeparateSeries(sink, context, scanner, query) : undefined;
  }

  *read(devices: readonly StoredDevice[], condition: Condition): Work {
    const { sink, scanner, query, ofRows, ofTime } = this;
    const parts = this.split(devices, condition);
    if (!parts) {
      yield* scanner.read(query, devices, condition);
      return;
    }
    if (ofRows.length > 0) {
      sink.active = [...ofRows, ...ofTime];
      yield* scanner.read(this.rowsQuery, devices, condition);
    }
    const timesOfParts = ofRows.length > 0 ? [] : ofTime;
    for (const { device, columns } of parts) {
      sink.active = [
        ...columns.flatMap((column) => this.byColumn.get(column) ?? []),
        ...timesOfParts,
      ];
      // A series that no aggregate reads may still be the only one with a row in some group.
      const groupsAreKnown = ofRows.length > 0 || (sink.keys.length === 0 && sink.hasRows);
      if (sink.active.length > 0 || !groupsAreKnown)
        yield* scanner.read(query, [device], condition);
    }
    sink.active = sink.aggregates;
  }

  /** Each plain series, and each device's aligned ones. Undefined if they depend on each other. */
  private split(
    devices: readonly StoredDevice[],
    condition: Condition,
  ): { device: StoredDevice; columns: number[] }[] | undefined {
    if ([...columnsOf(condition)].some((column) => column !== TIME)) return undefined;
    const parts = devices.flatMap((stored) => {
      const lists = groupBy(stored.series, (series) =>
        series.role === "plain" ? series : "aligned",
      );
      return [...lists.values()].map((series) => ({
        device: { ...stored, series },
        columns: series.flatMap((one) =>
          one.role === "time" ? [] : (this.query.columnOf(stored.device, one) ?? []),
        ),
      }));
    });
    // Where files are merged, a later value of a column replaces an earlier one.
    const all = parts.flatMap(({ columns }) => columns);
    return parts.length > 1 && new Set(all).size === all.length ? parts : undefined;
  }
}
