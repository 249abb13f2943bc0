// The scalar function through which DuckDB reaches users' functions.
import duckdb from "@duckdb/node-bindings";
import { CALLBACK_FUNCTION } from "../protocol.js";
import { readVector } from "./read-vectors.js";

/** Has the calling thread answer for each text, and waits. Undefined if the query is closed. */
export type Ask = (
  query: number,
  callback: number,
  texts: string[],
) => readonly string[] | undefined;

/** Registers `callback(query, number, arguments)`. */
export function registerCallback(connection: duckdb.Connection, ask: Ask): void {
  const [integer, text] = [duckdb.Type.INTEGER, duckdb.Type.VARCHAR].map((type) =>
    duckdb.create_logical_type(type),
  );
  const callback = duckdb.create_scalar_function();
  duckdb.scalar_function_set_name(callback, CALLBACK_FUNCTION);
  for (const type of [integer, integer, text]) duckdb.scalar_function_add_parameter(callback, type);
  duckdb.scalar_function_set_return_type(callback, text);
  // Otherwise a call with constant arguments would be made only once.
  duckdb.scalar_function_set_volatile(callback);
  duckdb.scalar_function_set_function(callback, (info, input, output) => {
    const rows = duckdb.data_chunk_get_size(input);
    if (rows === 0) return;
    const [query, number] = [0, 1].map((index) => {
      const bytes = duckdb.vector_get_data(duckdb.data_chunk_get_vector(input, index), 4);
      return Buffer.from(bytes).readInt32LE();
    });
    const { values, offsets = [] } = readVector(
      duckdb.data_chunk_get_vector(input, 2),
      "VARCHAR",
      rows,
    );
    const bytes = Buffer.from(values.buffer);
    const texts = Array.from({ length: rows }, (_, row) =>
      bytes.toString("utf8", offsets[row], offsets[row + 1]),
    );
    const answers = ask(query, number, texts);
    if (!answers) duckdb.scalar_function_set_error(info, "The query was closed.");
    answers?.forEach((answer, row) => {
      duckdb.vector_assign_string_element(output, row, answer);
    });
  });
  duckdb.register_scalar_function(connection, callback);
}
