// Checks an append's partition columns. A directory cannot be read if a name is a partition key for
// some files and a stored column in others.
import { TsFileError } from "@tsfile-js/core";
import { type AccessOptions, listInputFiles } from "@tsfile-js/core/internal/files";
import { isNotFound } from "../plan/position.js";
import type { SaveRequest } from "./sink.js";

/** `columns` are those of the new rows, with the `keys` among them. */
export async function checkAppendedKeys(
  directory: string,
  { columns, keys }: { columns: readonly string[]; keys: readonly string[] },
  { columnsIn }: SaveRequest,
  access: AccessOptions,
): Promise<void> {
  const listing = await listInputFiles(directory, access).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
  });
  if (!listing) return;
  const old = listing.partitions.map(({ name }) => name);
  const added = keys.filter((key) => !old.includes(key));
  const stored = added.length > 0 ? await columnsIn(directory) : [];
  const clash =
    old.find((key) => columns.includes(key) && !keys.includes(key)) ??
    added.find((key) => stored.includes(key) || stored.includes(key.toLowerCase()));
  if (clash === undefined) return;

  const [state, wayOut] =
    old.length > 0
      ? [`is partitioned by ${old.join(", ")}`, "Give `partitionBy` the same columns"]
      : ["is not partitioned", "Leave out `partitionBy`"];
  throw new TsFileError(
    "SCHEMA_CONFLICT",
    `${directory} ${state}, so ${clash} would be both a folder's key and a column of files. ` +
      `${wayOut}, or write elsewhere.`,
  );
}
