import { Field, makeData, RecordBatch, Schema, Struct, vectorFromArray } from "apache-arrow";

/** A batch from [name, data] pairs, which keep any name and order. */
export function batchOf(...columns) {
  const fields = columns.map(([name, data]) => new Field(name, data.type, true));
  const children = columns.map(([, data]) => data);
  const data = makeData({ type: new Struct(fields), length: children[0].length, children });
  return new RecordBatch(new Schema(fields), data);
}

export function dataOf(values, type) {
  return vectorFromArray(values, type).data[0];
}

export function rawData(type, values, length = values.length) {
  return makeData({ type, data: values, length });
}

export async function collect(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return all;
}

export async function textOf(chunks) {
  return (await collect(chunks)).join("");
}
