import { listFiles } from "../read/files/list-files.js";
import type { ReadOptions } from "../read/read-options.js";
import { resolveOptions } from "../read/read-settings.js";
import { OpenFiles } from "../read/table/open-files.js";
import { Pacer } from "../read/table/pacer.js";
import type { Source } from "../storage/byte-source.js";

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
