import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { DataType } from "../../src/base/types.js";
import type { Encoding, ValueSummary } from "../../src/tsfile/types.js";

interface StoredVector {
  writer: string;
  encoding: Encoding;
  type: DataType;
  shape: string;
  count: number;
  fate: "kept" | "rounded" | "lost";
  statistics: Record<string, string>;
  encoded: string;
  written: string;
  read?: string;
}

function summaryOf({ type, statistics }: StoredVector): ValueSummary {
  const entries = Object.entries(statistics).map(([name, text]) => {
    const isLong = type === (name === "sum" ? "INT32" : "INT64");
    return [name, isLong ? BigInt(text) : Number(text)] as const;
  });
  return Object.fromEntries(entries);
}

const file = new URL("../fixtures/rare-encodings/vectors.json.gz", import.meta.url);
const stored = JSON.parse(gunzipSync(readFileSync(file)).toString()) as StoredVector[];

export const VECTORS = stored.map((vector) => ({
  name: `${vector.writer} ${vector.encoding} ${vector.type}, ${vector.count} of ${vector.shape}`,
  encoding: vector.encoding,
  type: vector.type,
  count: vector.count,
  fate: vector.fate,
  summary: summaryOf(vector),
  encoded: Buffer.from(vector.encoded, "base64"),
  expected: Buffer.from(vector.read ?? vector.written, "base64"),
}));

export type Vector = (typeof VECTORS)[number];
