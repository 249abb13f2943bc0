import type { RecordBatch, Schema } from "apache-arrow";
import { LabelDictionary } from "../../columns/arrow/dictionary.js";
import { toBatch } from "../../columns/arrow/to-batch.js";
import { Rows } from "../../columns/rows.js";
import type { Output, TaskBatch } from "./task.js";

/** Makes record batches of the batches of one task after another. They share their dictionaries. */
export class BatchAssembler {
  dictionaries: ReadonlyMap<number, LabelDictionary>;
  private readonly output: Output;
  private readonly schema: Schema;
  private readonly sharesDictionaries: boolean;
  /** For each label column, what the current task's codes are in the dictionary. */
  private readonly codes = new Map<number, { all: number[]; areSame: boolean }>();

  /** Partial aggregates go only to an engine, so each task's may keep a dictionary of their own. */
  constructor(output: Output, schema: Schema, sharesDictionaries = true) {
    this.sharesDictionaries = sharesDictionaries;
    this.output = output;
    this.schema = schema;
    this.dictionaries = dictionariesOf(output);
  }

  endTask(): void {
    this.codes.clear();
    if (!this.sharesDictionaries) this.dictionaries = dictionariesOf(this.output);
  }

  toBatch({ rows: data, labels }: TaskBatch): RecordBatch {
    const rows = Rows.from(data, this.output.types);
    for (const [column, added] of labels) {
      const dictionary = this.dictionaries.get(column);
      if (!this.sharesDictionaries) {
        dictionary?.append(added);
        continue;
      }
      const codes = this.codes.get(column) ?? { all: [], areSame: true };
      this.codes.set(column, codes);
      for (const text of added) {
        const code = dictionary?.codeOf(text) ?? 0;
        if (code !== codes.all.length) codes.areSame = false;
        codes.all.push(code);
      }
      if (!codes.areSame && rows.has(column)) recode(rows.column(column).int32(), codes.all);
    }
    return toBatch(rows, this.schema, this.output.positions, this.dictionaries);
  }

  emptyBatch(): RecordBatch {
    return this.toBatch({ rows: { length: 0, columns: [] }, labels: [] });
  }
}

function dictionariesOf({ coded }: Output): Map<number, LabelDictionary> {
  return new Map(coded.map((column) => [column, new LabelDictionary()]));
}

function recode(values: Int32Array, codes: readonly number[]): void {
  for (let row = 0; row < values.length; row++) values[row] = codes[values[row]];
}
