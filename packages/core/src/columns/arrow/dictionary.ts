import { type Data, makeData, Utf8, Vector } from "apache-arrow";
import { LabelCodes } from "../label-codes.js";

/** Label codes for Arrow. It grows by added chunks, so Arrow's writers need not replace it. */
export class LabelDictionary extends LabelCodes {
  private snapshot: Vector<Utf8> | undefined;

  vector(): Vector<Utf8> {
    const added = this.takeAdded();
    if (!this.snapshot || added.length > 0) {
      this.snapshot = new Vector([...(this.snapshot?.data ?? []), toUtf8(added)]);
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
