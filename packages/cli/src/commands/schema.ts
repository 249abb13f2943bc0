import { inferSchema } from "@tsfile-js/core";
import { Table, Utf8, vectorFromArray, type DataType, type Field, type Vector } from "apache-arrow";
import { hooksOf, type Context } from "../context.js";
import type { OutputFlags } from "../flags/output-flags.js";
import type { FlagValues } from "../flags/read-flags.js";
import { typeName } from "../formats/type-names.js";
import { sourceOf } from "../flags/sources.js";
import { readOptionsOf } from "../flags/to-read-options.js";
import { writeResult } from "../output/write-result.js";

/** Prints the schema as a result with a row for each column, so that every format serves. */
export async function schema(
  sources: readonly string[],
  flags: FlagValues & OutputFlags,
  context: Context,
): Promise<void> {
  const { fields } = await inferSchema(sourceOf(sources), {
    ...readOptionsOf(flags),
    ...hooksOf(context),
  });
  const describe = (property: (field: Field<DataType>) => string | undefined): Vector<Utf8> =>
    vectorFromArray((fields as Field<DataType>[]).map(property), new Utf8());

  const { batches } = new Table({
    column: describe(({ name }) => name),
    type: describe(({ type }) => typeName(type)),
    tsfile_type: describe(({ metadata }) => metadata.get("tsfile.type")),
    category: describe(({ metadata }) => metadata.get("category")),
  });
  await writeResult({ batches, inputs: sources }, flags, context);
}
