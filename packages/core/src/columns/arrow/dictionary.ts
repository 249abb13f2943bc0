import { type Data, makeData, Utf8, Vector } from "apache-arrow";

/** The dictionary of each label column that is returned, by the column's position. */
export type Dictionaries = ReadonlyMap<number, LabelDictionary>;

/**
 * The distinct values of a label column. It only ever grows, by added chunks, so a code means the
 * same in every batch and Arrow's writers need not replace it.
 */
export class LabelDictionary {
  private readonly codes = new Map<string, number>();
  private added: string[] = [];
  private snapshot: Vector<Utf8> | undefined;

  codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) {
      this.codes.set(text, (code = this.codes.size));
      this.added.push(text);
    }
    return code;
  }

  vector(): Vector<Utf8> {
    if (!this.snapshot || this.added.length > 0) {
      this.snapshot = new Vector([...(this.snapshot?.data ?? []), toUtf8(this.added)]);
      this.added = [];
    }
    return this.snapshot;
  }
}

function toUtf8(texts: readonly string[]): Data<Utf8> {
  const encoder = new TextEncoder();
  const joined = texts.join("");
  const data = encoder.encode(joined);
  const isAscii = data.length === joined.length;
  const valueOffsets = new Int32Array(texts.length + 1);
  texts.forEach((text, i) => {
    valueOffsets[i + 1] = valueOffsets[i] + (isAscii ? text : encoder.encode(text)).length;
  });
  return makeData({ type: new Utf8(), length: texts.length, nullCount: 0, valueOffsets, data });
}
