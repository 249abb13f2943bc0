import { TsFileError } from "../../base/errors.js";
import { groupBy } from "../../base/lists.js";
import { mapInParallel } from "../../base/parallel.js";
import { type Candidate, hasTsFileName, looksLikeTsFile } from "./candidate.js";
import type { Partition } from "./dataset.js";
import type { ListOptions } from "./list-options.js";

/** The folder name that Hive and Spark write for a null. */
const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";

export interface Partitioning {
  readonly partitions: readonly Partition[];
  /** For each file, its value for each partition. */
  readonly values: readonly (readonly (string | null)[])[];
}

function isKeyValue(folder: string): boolean {
  return folder.indexOf("=") > 0;
}

/** A `key=value` folder that holds no TsFile must not add a column, or decide on its type. */
export async function dropFoldersWithoutTsFiles(
  files: readonly Candidate[],
  options: ListOptions,
): Promise<Candidate[]> {
  const groups = groupBy(files, ({ folders = [] }) => folders.filter(isKeyValue).join("/"));
  groups.delete("");

  const doubtful = [...groups.values()].filter((group) => !group.some(hasTsFileName));
  const unwanted = await mapInParallel(doubtful, async (group) => {
    for (const file of group) if (await looksLikeTsFile(file, options)) return [];
    return group;
  });
  const dropped = new Set(unwanted.flat());
  return files.filter((file) => !dropped.has(file));
}

export function findPartitions(files: readonly Candidate[]): Partitioning {
  if (!files.some(({ folders }) => folders?.some(isKeyValue))) {
    return { partitions: [], values: files.map(() => []) };
  }

  const pairs = files.map(readPairs);
  const depths = new Map<string, number>();
  for (const ofFile of pairs) {
    [...ofFile.keys()].forEach((key, depth) => {
      depths.set(key, Math.max(depth, depths.get(key) ?? 0));
    });
  }

  const partitions = [...depths]
    .sort(([, left], [, right]) => left - right)
    .map(([name]) => ({ name, type: typeOf(pairs.map((ofFile) => ofFile.get(name) ?? null)) }));
  const values = pairs.map((ofFile) =>
    partitions.map(({ name, type }) => {
      const value = ofFile.get(name) ?? null;
      return value === null || type === "STRING" ? value : String(BigInt(value));
    }),
  );
  return { partitions, values };
}

function readPairs({ name, folders = [] }: Candidate): Map<string, string | null> {
  const pairs = new Map<string, string | null>();
  for (const folder of folders.filter(isKeyValue)) {
    const split = folder.indexOf("=");
    const key = decodeEscapes(folder.slice(0, split));
    const text = folder.slice(split + 1);
    const value = text === "" || text === NULL_VALUE ? null : decodeEscapes(text);
    if (pairs.has(key) && pairs.get(key) !== value) {
      throw new TsFileError(
        "SCHEMA_CONFLICT",
        `The folders above ${name} give the column "${key}" two values. Rename one of them, or ` +
          "read the files with a glob, which adds no columns.",
      );
    }
    pairs.set(key, value);
  }
  return pairs;
}

/** Spark escapes only ASCII, and Arrow the bytes of UTF-8. Any other byte is its own character. */
function decodeEscapes(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      const codes = escapes.split("%").slice(1);
      return String.fromCharCode(...codes.map((code) => parseInt(code, 16)));
    }
  });
}

function typeOf(values: readonly (string | null)[]): Partition["type"] {
  const texts = values.filter((value) => value !== null);
  if (texts.length === 0 || !texts.every((text) => /^[+-]?\d+$/.test(text))) return "STRING";
  const numbers = texts.map((text) => BigInt(text));
  // As numbers, the folders of 7 and 007 would be one, and a merge would drop rows.
  if (new Set(numbers).size < new Set(texts).size) return "STRING";
  const fit = (bits: number): boolean =>
    numbers.every((number) => BigInt.asIntN(bits, number) === number);
  if (fit(32)) return "INT32";
  return fit(64) ? "INT64" : "STRING";
}
