import { listFiles } from "../dataset/list-files.js";
import type { ReadOptions } from "../options/read-options.js";
import { resolveOptions } from "../options/settings.js";
import { OpenFiles } from "../scan/open-files.js";
import { Pacer } from "../scan/pacer.js";
import type { Source } from "../source/byte-source.js";

/** Which of the two data models the files hold, by their footers. */
export async function modelsOf(
  source: Source,
  options: ReadOptions,
): Promise<{ hasTables: boolean; hasTree: boolean }> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  try {
    const all = await files.openAll(await listFiles(source, settings), new Pacer(settings, files));
    return {
      hasTables: all.some(({ file }) => file.tables.size > 0),
      hasTree: all.some(({ file }) => file.hasTreeDevices),
    };
  } finally {
    files.close();
  }
}
