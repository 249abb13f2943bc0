// Finds and opens files of any format, in all the places where TsFiles can be.
import { type AccessOptions, resolveAccess } from "../../storage/access.js";
import type { Source } from "../../storage/byte-source.js";
import { Input } from "../../storage/input.js";
import { FileVersions, VERSIONS, type WithVersions } from "../../storage/stamps.js";
import type { Partition } from "./dataset.js";
import { listFiles } from "./list-files.js";

export interface InputFile {
  readonly name: string;
  readonly partitionValues: readonly (string | null)[];
  open(): Promise<OpenFile>;
}

export interface OpenFile {
  readonly byteLength: number;
  readonly stamp?: string | undefined;
  slice(start: number, end: number): Promise<Uint8Array>;
  close(): void;
}

export async function listInputFiles(
  source: Source,
  options: AccessOptions & WithVersions,
): Promise<{ files: InputFile[]; partitions: readonly Partition[] }> {
  const { signal } = options;
  const { files, partitions } = await listFiles(source, {
    ...resolveAccess(options),
    versions: options[VERSIONS] ?? new FileVersions(),
    anyFormat: true,
  });
  return {
    partitions,
    files: files.map((file) => ({
      name: file.name,
      partitionValues: file.partitionValues,
      async open() {
        const input = new Input(await file.open(), { signal, bytesRead: 0 });
        return {
          byteLength: input.size,
          stamp: input.source.stamp,
          slice: async (start, end) => (await input.read(start, Math.min(end, input.size))).bytes,
          close: () => {
            input.close();
          },
        };
      },
    })),
  };
}
