// Runs in the browser. It is bundled with the core, as a user's page would be.
import { readTsFile, writeTsFile } from "@tsfile-js/core";
import { Type } from "apache-arrow";

/** A cell as `tsfile cat` prints it in ndjson, but for the spelling of floats. */
function formatCell(value, type) {
  if (value === null) return "null";
  if (type.typeId === Type.Date) return `"${new Date(value).toISOString().slice(0, 10)}"`;
  if (value instanceof Uint8Array) {
    return `"0x${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}"`;
  }
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Arrow's own text getter drops a leading byte-order mark, so text is taken from the bytes. */
function valuesOf(vector) {
  if (vector.type.typeId !== Type.Utf8) return Array.from(vector);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return vector.data.flatMap((data) =>
    Array.from({ length: data.length }, (_, row) => {
      const bytes = data.values.subarray(data.valueOffsets[row], data.valueOffsets[row + 1]);
      return data.getValid(row) ? decoder.decode(bytes) : null;
    }),
  );
}

function toNdjson(table) {
  const columns = table.schema.fields.map(({ name, type }, index) =>
    valuesOf(table.getChildAt(index)).map(
      (value) => `${JSON.stringify(name)}:${formatCell(value, type)}`,
    ),
  );
  const line = (_, row) => `{${columns.map((cells) => cells[row]).join(",")}}\n`;
  return Array.from({ length: table.numRows }, line).join("");
}

/** Reads the file that the user chose. */
function readChosenFile(options) {
  const file = document.querySelector("input")?.files?.[0];
  if (!file) throw new Error("No file was chosen.");
  return readSource(file, options);
}

async function readSource(source, options) {
  const warnings = [];
  const onWarning = ({ code }) => warnings.push(code);
  try {
    return { ndjson: toNdjson(await readTsFile(source, { ...options, onWarning })), warnings };
  } catch (error) {
    const { name, code, message } = /** @type {import("@tsfile-js/core").TsFileError} */ (error);
    return { error: { name, code, message }, warnings };
  }
}

/** Reads a file, and gives the bytes of a new one with the same rows. */
async function rewrite(bytes, options) {
  const table = await readTsFile(Uint8Array.from(bytes));
  return Array.from((await writeTsFile(table, null, options)).bytes);
}

Object.assign(globalThis, { readChosenFile, readSource, rewrite });
