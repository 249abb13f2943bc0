// Random data for our writer, in each form, and the points that a reader must find in the file.
import * as arrow from "apache-arrow";
import { type Cell, type DataType, ENCODINGS, Random, randomCells } from "./dataset.js";

export type Form = "wide" | "narrow" | "delta-object" | "unfolded" | "table";

export interface Row {
  readonly time: bigint;
  /** Two levels of a path, or two tags. */
  readonly labels: readonly [string, string];
  readonly cells: Readonly<Record<string, Cell>>;
}

export interface Points {
  readonly types: Readonly<Record<string, DataType>>;
  readonly rows: readonly Row[];
}

const TYPES = Object.keys(ENCODINGS) as DataType[];
const TYPED = Object.fromEntries(TYPES.map((type) => [`v_${type.toLowerCase()}`, type]));

const ARROW_TYPES: Record<DataType, arrow.DataType> = {
  BOOLEAN: new arrow.Bool(),
  INT32: new arrow.Int32(),
  INT64: new arrow.Int64(),
  TIMESTAMP: new arrow.Int64(),
  FLOAT: new arrow.Float32(),
  DOUBLE: new arrow.Float64(),
  TEXT: new arrow.Utf8(),
  STRING: new arrow.Utf8(),
  BLOB: new arrow.Binary(),
  DATE: new arrow.DateDay(),
};

function rowsOf(random: Random, types: Points["types"], labels: Row["labels"], times: bigint[]) {
  const columns = Object.entries(types).map(
    ([name, type]) => [name, randomCells(random, type, times.length)] as const,
  );
  return times.map((time, row): Row => {
    const cells = Object.fromEntries(columns.map(([name, values]) => [name, values[row]]));
    // The first field keeps every row alive in the tree model.
    return { time, labels, cells: { ...cells, v_int32: cells.v_int32 ?? row } };
  });
}

/** Over 256 devices, one of them with over 256 measurements, so that both indexes branch. */
export function broadPoints(seed: number): Points {
  const random = new Random(seed);
  const extra = Array.from({ length: 270 }, (_, i) => [i % 2 ? `温度${i}` : `m${i}`, "INT32"]);
  const types = { ...TYPED, ...Object.fromEntries(extra) };
  const rows = Array.from({ length: 280 }, (_, i) => {
    const labels = ["工厂", i % 3 === 0 ? `泵${i}` : `d${i}`] as const;
    return rowsOf(random, i === 7 ? types : TYPED, labels, [1000n, 2000n + BigInt(i)]);
  }).flat();
  const filled = Object.fromEntries(extra.map(([name], i) => [name, i]));
  return { types, rows: [...rows, { time: 5000n, labels: rows[14].labels, cells: filled }] };
}

/** Two devices with several pages each, from before 1970 on, some of them without values. */
export function longPoints(seed: number): Points {
  const random = new Random(seed);
  const rows = ["a", "b"].flatMap((device) => {
    let clock = -20_000n;
    return [3000, 7000, 10_000, 1500].flatMap((length) => {
      const times = Array.from({ length }, () => (clock += BigInt(1 + random.below(20))));
      return rowsOf(random, TYPED, ["site", device], times);
    });
  });
  const special: Row["cells"][] = [
    { v_float: NaN, v_double: NaN, v_int32: -(2 ** 31), v_int64: -(2n ** 63n) },
    { v_int32: 2 ** 31 - 1, v_int64: 2n ** 63n - 1n },
  ];
  const last = special.map((cells, i): Row => ({ time: BigInt(i), labels: ["site", "c"], cells }));
  return { types: TYPED, rows: [...rows, ...last] };
}

/** Tree devices lie below `root.<database>`. */
export function tableOf({ types, rows }: Points, form: Form, database: string): arrow.Table {
  const pathOf = ({ labels }: Row) => ["root", database, ...labels].join(".");
  const columns: [name: string, type: DataType, values: Cell[]][] = [];
  if (form === "wide") {
    const times = [...new Set(rows.map(({ time }) => time))];
    const places = new Map(times.map((time, place) => [time, place]));
    const series = new Map<string, (typeof columns)[number]>();
    for (const row of rows) {
      for (const [field, cell] of Object.entries(row.cells)) {
        const name = `${pathOf(row)}.${field}`;
        const column = series.get(name) ?? [name, types[field], Array(times.length).fill(null)];
        series.set(name, column);
        column[2][places.get(row.time) ?? -1] = cell;
      }
    }
    columns.push(["time", "INT64", times], ...series.values());
  } else {
    columns.push(["time", "INT64", rows.map(({ time }) => time)]);
    if (form === "narrow") columns.push(["device_name", "STRING", rows.map(pathOf)]);
    else if (form === "delta-object") columns.push(["delta_object", "STRING", rows.map(pathOf)]);
    else {
      if (form === "unfolded") columns.push(["db", "STRING", rows.map(() => database)]);
      columns.push(["site", "STRING", rows.map(({ labels }) => labels[0])]);
      columns.push(["unit", "STRING", rows.map(({ labels }) => labels[1])]);
    }
    for (const [name, type] of Object.entries(types)) {
      columns.push([name, type, rows.map(({ cells }) => cells[name] ?? null)]);
    }
  }

  const fields = columns.map(
    ([name, type]) =>
      new arrow.Field(name, ARROW_TYPES[type], true, new Map([["tsfile.type", type]])),
  );
  const children = columns.map(
    ([, type, values]) => arrow.vectorFromArray(values, ARROW_TYPES[type]).data[0],
  );
  const data = arrow.makeData({ type: new arrow.Struct(fields), children });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data));
}

function show(type: DataType, cell: Cell): string {
  if (cell instanceof Date) return cell.toISOString().slice(0, 10);
  if (cell instanceof Uint8Array) return `0x${Buffer.from(cell).toString("hex")}`;
  if (type !== "FLOAT" && type !== "DOUBLE") return String(cell);
  const value = type === "FLOAT" ? Math.fround(Number(cell)) : Number(cell);
  return Object.is(value, -0) ? "-0" : String(value);
}

/** A sorted line for each point that passes `test`. */
export function expectedPoints(
  { types, rows }: Points,
  test: (row: Row) => boolean = () => true,
): string[] {
  const lines = rows
    .filter(test)
    .flatMap(({ time, labels, cells }) =>
      Object.entries(cells).flatMap(([name, cell]) =>
        cell === null ? [] : `${labels.join(".")} ${name} ${time} ${show(types[name], cell)}`,
      ),
    );
  return lines.sort();
}

/** The same lines for ndjson rows of the narrow or the table form. Numbers keep their digits. */
export function foundPoints({ types }: Points, ndjson: string): string[] {
  const exact = ndjson.replace(/"(?:[^"\\]|\\.)*"|(-?\d[^,}]*)/g, (all, number) =>
    number ? `"${number}"` : all,
  );
  const lines = exact
    .split("\n")
    .filter(Boolean)
    .flatMap((line) => {
      const { time, device_name: path, site, unit, ...cells } = JSON.parse(line);
      const device = path?.split(".").slice(2).join(".") ?? `${site}.${unit}`;
      return Object.entries<Cell>(cells).flatMap(([name, cell]) =>
        cell === null ? [] : `${device} ${name} ${time} ${show(types[name], cell)}`,
      );
    });
  return lines.sort();
}
