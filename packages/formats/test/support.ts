import { listInputFiles } from "@tsfile-js/core/internal/files";
import { encodeBatches, openInput } from "../src/internal/files.js";

export async function bytesOf(batches, format, options?) {
  const chunks = [];
  for await (const chunk of encodeBatches(batches, format, options))
    chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

/** Reads a file's contents as `convert` would for a TsFile, and gives the rows as ndjson. */
export async function load(contents: string | Uint8Array, options = {}, format = "csv") {
  const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
  const source = {
    name: "in",
    byteLength: bytes.length,
    slice: (start, end) => bytes.subarray(start, end),
  };
  const { files } = await listInputFiles(source, {});
  const warnings: string[] = [];
  const onWarning = ({ message }) => warnings.push(message);
  const table = await openInput(files[0], format, { needsTime: true, onWarning, ...options });
  const ndjson = String(await bytesOf(table.batches(), "ndjson"));
  const rows = ndjson
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  const types = table.schema.fields.map(({ type }) => String(type));
  return { ...table, ndjson, rows, types, warnings };
}
