import { intersect, type TimeRanges, unionOf } from "../../base/time/ranges.js";
import type { Condition } from "../../columns/filter/condition.js";
import { allOf, anyOf } from "../../columns/filter/simplify.js";
import { Rows, TIME } from "../../columns/rows.js";
import type { DecodeContext } from "../../tsfile/decode/context.js";
import { loadRowKernels } from "../../tsfile/decode/row-kernels.js";
import type { Series, TsFile } from "../../tsfile/metadata/model.js";
import { planStream, type StoredDevice, timeIn } from "../plan/plan-stream.js";
import { prepareReading, type Scan } from "../scan/plan-readers.js";
import type { Pacer } from "../table/pacer.js";
import { exactTimes, isCountable, settle, type Wanted } from "./settle.js";
import { Totals } from "./totals.js";

interface Holder {
  readonly stored: StoredDevice;
  readonly series: Series;
}

const ROWS_AT_ONCE = 65_536;
const HEADER_BYTES = 256;

/** The totals of one device's columns, or of a wide table's. */
export class SubjectTotals {
  private readonly scan: Scan;
  private readonly pacer: Pacer;
  private readonly devices: readonly StoredDevice[];
  private readonly condition: Condition;
  private readonly times: TimeRanges | undefined;
  private readonly holders = new Map<number, Holder[]>();

  constructor(scan: Scan, pacer: Pacer, devices: readonly StoredDevice[], condition: Condition) {
    const { layout, range } = scan.table.query;
    const times = exactTimes(condition);
    this.scan = scan;
    this.pacer = pacer;
    this.devices = devices;
    this.condition = condition;
    this.times = times && intersect([range], times);
    for (const stored of devices) {
      for (const series of stored.series) {
        const column = series.role === "time" ? TIME : layout.columnOf(stored.device, series);
        if (column === undefined || series.statistics.count === 0) continue;
        this.holders.set(column, [...(this.holders.get(column) ?? []), { stored, series }]);
      }
    }
  }

  /** The totals of the time column count the rows. */
  async of(wanted: Wanted): Promise<Totals> {
    const { times } = this;
    const totals = new Totals();
    const holders =
      wanted.column === TIME ? this.rowGivers() : (this.holders.get(wanted.column) ?? []);
    if (holders.length === 0) return totals;

    const [{ stored, series }] = holders;
    const isAlone = holders.length === 1 && stored.deletions.length === 0;
    if (!times || !isAlone || !isCountable(series, stored.file)) {
      await this.decode(this.devices, this.condition, wanted, totals);
      return totals;
    }
    const left = await settle(series, await this.contextOf(stored.file), times, wanted, totals);
    const edges = intersect(times, unionOf(left));
    if (edges.length > 0) await this.decode([stored], anyOf(edges.map(timeIn)), wanted, totals);
    return totals;
  }

  /** The series whose times are the rows. In the tree model, a row needs a value. */
  private rowGivers(): Holder[] {
    const all = [...this.holders.values()].flat();
    const clocks = this.holders.get(TIME) ?? [];
    const values = all.filter(({ series }) => series.role !== "time");
    const isAligned =
      clocks.length === 1 &&
      this.devices.length === 1 &&
      values.every(({ series }) => series.role === "value");
    const isFull = ({ series }: Holder): boolean =>
      series.statistics.count === clocks[0].series.statistics.count;
    const isTable = this.scan.table.query.layout.form === "table";
    if (isAligned && (isTable || values.some(isFull))) return clocks;
    return isTable ? all : values;
  }

  private async decode(
    devices: readonly StoredDevice[],
    filter: Condition,
    { column, type, withExtremes }: Wanted,
    totals: Totals,
  ): Promise<void> {
    const { table } = this.scan;
    const query = { ...table.query, isOutput: new Set([TIME, column]), stopsEarly: false };
    // With this test, the times of other series need not be read.
    const condition = column === TIME ? filter : allOf([filter, { kind: "present", column, type }]);
    const plan = planStream(query, devices, condition, undefined);
    if (!plan) return;

    const readerOf = await prepareReading([[plan]], devices, {
      ...this.scan,
      table: { ...table, query },
    });
    const { reader } = readerOf(plan);
    const kernels = withExtremes ? await loadRowKernels() : undefined;
    const rows = new Rows(query.types, ROWS_AT_ONCE);
    for (let hasMore = true; hasMore;) {
      hasMore = await reader.read(rows);
      if (rows.length > 0) totals.addColumn(rows.column(column), kernels);
      rows.truncate(0);
      if (this.pacer.isDue) await this.pacer.pause(0, 0);
    }
  }

  private async contextOf(file: TsFile): Promise<DecodeContext> {
    const { limits, warn } = this.scan.settings;
    const size = Math.max(HEADER_BYTES, file.input.readCost / 4);
    const fetchHead: DecodeContext["fetchHead"] = ({ offset }) =>
      file.input.read(offset, Math.min(offset + size, file.dataEnd));
    return { file, limits, warn, fetchHead, kernels: await loadRowKernels(), windowBytes: size };
  }
}
