import { modelsOf } from "@tsfile-js/core/internal/inspect";
import type { Conversion } from "./to-conversion.js";

/**
 * `--form`, `--table` and `--delta-object-name` apply to both TsFiles of a conversion. Between the
 * table model and the tree model, each applies to the side that supports it.
 */
export async function acrossModels(
  source: string,
  conversion: Conversion,
  signal: AbortSignal,
): Promise<Conversion> {
  const { from, to, read, write } = conversion;
  const { form, table, deltaObjectName, headers, timeout, webhdfsPort, recover, limits } = read;
  const hasLayout = (form ?? table ?? deltaObjectName) !== undefined;
  if (from !== "tsfile" || to !== "tsfile" || !hasLayout) return conversion;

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
  const noTreeLayout = { form: undefined, deltaObjectName: undefined };
  const wantsTable = form === "table" || (table ?? write.tags) !== undefined;

  if (hasTables && !hasTree && deltaObjectName !== undefined) {
    return {
      ...conversion,
      read: { ...read, ...noTreeLayout },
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
      write: { ...write, ...noTreeLayout, form: "table" },
    };
  }
  return conversion;
}
