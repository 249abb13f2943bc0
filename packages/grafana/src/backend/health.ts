import { messageOf } from "@tsfile-js/core/internal/errors";
import { counted } from "@tsfile-js/core/internal/text";
import { failed, type Outcome } from "./job.js";
import type { Catalog } from "./sources/catalog.js";
import { Reader } from "./sources/reader.js";

/** Tries every source, and names each that fails. */
export async function checkHealth(catalog: Catalog): Promise<Outcome> {
  const reader = new Reader(catalog);
  const sound: string[] = [];
  const faults: string[] = [];
  async function check(name: string, describe: () => Promise<string | undefined>): Promise<void> {
    try {
      const description = await describe();
      if (description) sound.push(`${name} (${description})`);
    } catch (error) {
      faults.push(`${name}: ${messageOf(error)}`);
    }
  }

  await Promise.all([
    ...catalog.fileNames.map((name) =>
      check(name, async () => {
        const { fields } = await reader.schema(catalog.readOf(name));
        return counted(fields.length, "column");
      }),
    ),
    check("IoTDB", async () => {
      const tables = await catalog.iotdbTables();
      return tables && counted(tables.length, "table");
    }),
  ]);

  const reads = sound.length > 0 ? [`Reads ${sound.sort().join(", ")}.`] : [];
  if (faults.length > 0) return failed(400, [...faults.sort(), ...reads].join("\n"));
  if (sound.length === 0) return failed(400, "There is no source. Add a file or an IoTDB server.");
  return { body: [...reads, ...catalog.warnings].join("\n") };
}
