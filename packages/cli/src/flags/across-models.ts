import { modelsOf } from "@tsfile-js/core/internal/inspect";
import type { Conversion } from "./to-conversion.js";

/**
 * The flags of shape apply to both TsFiles of a conversion. Between a table and tree data, each
 * applies to the side that can have it.
 */
export async function acrossModels(
  source: string,
  conversion: Conversion,
  signal: AbortSignal,
): Promise<Conversion> {
  const { from, to, read, write } = conversion;
  const { form, table, deltaObjectName, headers, timeout, webhdfsPort, recover, limits } = read;
  const isShaped = (form ?? table ?? deltaObjectName) !== undefined;
  if (from !== "tsfile" || to !== "tsfile" || !isShaped) return conversion;

  const access = {
    headers,
    timeout,
    webhdfsPort,
    recover,
    limits,
    signal,
    assumeNoMods: read.assumeNoMods,
  };
  const { hasTables, hasTree } = await modelsOf(source, { ...access, onWarning: () => undefined });
  const noTreeShape = { form: undefined, deltaObjectName: undefined };
  const wantsTable = form === "table" || (table ?? write.tags) !== undefined;

  if (hasTables && !hasTree && deltaObjectName !== undefined) {
    return {
      ...conversion,
      read: { ...read, ...noTreeShape },
      write: { ...write, table: undefined },
    };
  }
  if (hasTree && !hasTables && wantsTable) {
    const treeForm = form === "table" ? undefined : form;
    return {
      ...conversion,
      read: {
        ...read,
        table: undefined,
        form: treeForm ?? (deltaObjectName ? undefined : "narrow"),
      },
      write: { ...write, ...noTreeShape, form: "table" },
    };
  }
  return conversion;
}
