import type { RecordBatch, Schema } from "apache-arrow";
import { LabelDictionary } from "../../columns/arrow/dictionary.js";
import { toBatch } from "../../columns/arrow/to-batch.js";
import { Rows } from "../../columns/rows.js";
import type { GivenCodes, Output, TaskBatch, TaskResults } from "./task.js";

/** Makes record batches of the batches of one task after another. They share their dictionaries. */
export class BatchAssembler {
  readonly dictionaries: ReadonlyMap<number, LabelDictionary>;
  private readonly output: Output;
  private readonly schema: Schema;
  /** For each label column, what the current task's own codes are in the dictionary. */
  private readonly codes = new Map<number, { all: number[]; areSame: boolean }>();
  /** The codes that the tasks start with. */
  private given: GivenCodes | undefined;

  constructor(output: Output, schema: Schema) {
    this.output = output;
    this.schema = schema;
    this.dictionaries = new Map(output.coded.map((column) => [column, new LabelDictionary()]));
  }

  /** The codes so far, for tasks to start with, which spares changing the code of every row. */
  giveCodes(): GivenCodes {
    const copies = [...this.dictionaries].map(
      ([column, { entered }]) => [column, new Map(entered)] as const,
    );
    return (this.given = new Map(copies));
  }

  endTask(): void {
    this.codes.clear();
  }

  toBatch({ rows: data, labels }: TaskBatch): RecordBatch {
    const rows = Rows.from(data, this.output.types);
    for (const [column, added] of labels) {
      const dictionary = this.dictionaries.get(column);
      const codes = this.codes.get(column) ?? { all: [], areSame: true };
      this.codes.set(column, codes);
      const first = this.given?.get(column)?.size ?? 0;
      for (const text of added) {
        const code = dictionary?.codeOf(text) ?? 0;
        if (code !== first + codes.all.length) codes.areSame = false;
        codes.all.push(code);
      }
      if (!codes.areSame && rows.has(column)) recode(rows.column(column).int32(), first, codes.all);
    }
    return toBatch(rows, this.schema, this.output.positions, this.dictionaries);
  }

  emptyBatch(): RecordBatch {
    return this.toBatch({ rows: { length: 0, columns: [] }, labels: [] });
  }
}

function recode(values: Int32Array, first: number, codes: readonly number[]): void {
  for (let row = 0; row < values.length;) {
    const start = row;
    const code = values[start];
    while (row < values.length && values[row] === code) row++;
    if (code >= first) values.fill(codes[code - first], start, row);
  }
}

const JOINED_ROWS = 65_536;

/**
 * Joins the small batches of partial aggregates, since an engine pays for each batch. Only engines
 * see them, so each task's labels are added to the dictionary without a search for repeats.
 */
export async function* joinedBatches(
  results: TaskResults,
  { types, positions, coded }: Output,
  schema: Schema,
): AsyncGenerator<RecordBatch> {
  const dictionaries = new Map(coded.map((column) => [column, new LabelDictionary()]));
  let starts = coded.map(() => 0);
  const ends = [...starts];
  let joined = new Rows(types, JOINED_ROWS);
  for await (const batch of results) {
    if (!batch) {
      starts = [...ends];
      continue;
    }
    const rows = Rows.from(batch.rows, types);
    for (const [i, [column, added]] of batch.labels.entries()) {
      dictionaries.get(column)?.append(added);
      ends[i] += added.length;
      // A null has the code 0, which must stay within the dictionary.
      const codes = rows.column(column).int32();
      const start = Math.max(Math.min(starts[i], ends[i] - 1), 0);
      for (let row = 0; row < codes.length; row++) codes[row] += start;
    }
    joined.appendRange(rows, 0, rows.length);
    if (joined.length < JOINED_ROWS) continue;
    yield toBatch(joined, schema, positions, dictionaries);
    joined = new Rows(types, JOINED_ROWS);
  }
  if (joined.length > 0) yield toBatch(joined, schema, positions, dictionaries);
}
