// Reads a file without its index: the chunk groups are found again from their own headers.
import { DataFault, locate, TsFileError } from "../../base/errors.js";
import type { Input } from "../../storage/input.js";
import { dialectOf } from "../decode/dialect.js";
import type { OpenOptions, TsFile } from "../metadata/model.js";
import type { Head } from "../metadata/read-envelope.js";
import type { Encoding } from "../types.js";
import { IndexBuilder } from "./memory-index.js";
import { rebuildStatistics } from "./rebuild-statistics.js";
import type { Scan } from "./scan-chunk.js";
import { type FoundGroup, type ScanEnd, scanGroups } from "./scan-groups.js";
import { Window } from "./window.js";

const DEVICES_AT_ONCE = 1024;

/** These encodings can lose values on writing, which only the lost statistics would show. */
const CHECKED_BY_STATISTICS: readonly Encoding[] = ["CAMEL", "REGULAR", "SPRINTZ"];

interface Tally {
  groups: number;
  /** Complete groups with a page that cannot be decoded. */
  readonly skipped: { offset: number; bytes: number; reason: string }[];
  readonly unchecked: Set<Encoding>;
}

/** The file as `open` gives it if its footer and index are sound, or else what can be saved. */
export async function openOrRecover(
  input: Input,
  head: Head,
  options: OpenOptions,
  open: () => Promise<TsFile>,
): Promise<TsFile> {
  let sealed: TsFile | undefined;
  try {
    sealed = await open();
    await readWholeIndex(sealed);
    return sealed;
  } catch (error) {
    if (!(error instanceof TsFileError) || !["UNSEALED", "CORRUPT"].includes(error.code)) {
      throw error;
    }
    const damage = `has a damaged ${sealed ? "index" : "footer"}`;
    return recover(input, head, options, sealed, error.code === "CORRUPT" ? damage : "is unsealed");
  }
}

async function readWholeIndex(file: TsFile): Promise<void> {
  for (const table of [undefined, ...file.tables.keys()]) {
    const devices = await file.listDevices(table);
    for (let start = 0; start < devices.length; start += DEVICES_AT_ONCE) {
      await file.readSeries(devices.slice(start, start + DEVICES_AT_ONCE));
    }
  }
}

async function recover(
  input: Input,
  { version, release, size }: Head,
  { limits, warn }: OpenOptions,
  sealed: TsFile | undefined,
  state: string,
): Promise<TsFile> {
  const dialect = release && (await import("../legacy/dialect.js")).legacyDialect(release);
  const window = new Window(input);
  const scan: Scan = { input, window, version, dialect: dialectOf({ dialect }), limits };
  const builder = new IndexBuilder();
  const tally: Tally = { groups: 0, skipped: [], unchecked: new Set() };
  const end = await scanGroups(scan, size, sealed?.dataEnd, async (group) => {
    if (await completeGroup(scan, group, tally)) builder.add(group);
  });
  if (tally.groups === 0 && tally.skipped.length > 0) {
    const [{ offset, reason }] = tally.skipped;
    throw new TsFileError(
      "CORRUPT",
      `${input.name} ${state}, and none of its chunk groups can be decoded (at offset ${offset}: ` +
        `${reason}). It may be encrypted. Fetch or restore another copy of the file.`,
    );
  }

  const file: TsFile = {
    input,
    version,
    dialect,
    dataEnd: end.offset,
    properties: sealed?.properties ?? new Map(),
    ...builder.finish(version, sealed?.tables),
  };
  warn("RECOVERED", `${input.name} ${state}. ${describeOutcome(file, end, tally)}`);
  return file;
}

/** Gives a group the statistics that it lacks. Returns whether it can be kept. */
async function completeGroup(scan: Scan, group: FoundGroup, tally: Tally): Promise<boolean> {
  const { chunks, bytes } = group;
  try {
    await rebuildStatistics(scan, chunks);
  } catch (error) {
    const [{ offset }] = chunks;
    if (!(error instanceof DataFault) || error.code !== "CORRUPT") {
      throw locate(error, scan.input.name, "the chunk group", offset);
    }
    tally.skipped.push({ offset, bytes, reason: error.message });
    return false;
  }
  tally.groups++;
  for (const { header } of chunks) {
    const { isSinglePage, encoding } = header;
    if (isSinglePage && CHECKED_BY_STATISTICS.includes(encoding)) tally.unchecked.add(encoding);
  }
  return true;
}

function describeOutcome(file: TsFile, end: ScanEnd, tally: Tally): string {
  const { groups, skipped, unchecked } = tally;
  const kept = skipped.reduce((rest, { bytes }) => rest - bytes, end.offset);
  const isWhole = end.isAtIndex && skipped.length === 0;
  const sentences = [
    `Recovered ${counted(groups, "chunk group")} in ${counted(kept, "byte")}, and left ` +
      `${counted(file.input.size - kept, "byte")}${isWhole ? " of its index" : ""}.`,
  ];
  if (skipped.length > 0) {
    const [{ offset, reason }] = skipped;
    sentences.push(
      `That includes ${counted(skipped.length, "chunk group")} that cannot be decoded ` +
        `(at offset ${offset}: ${reason}).`,
    );
  }
  const guessed = [...file.tables.values()].filter(({ isGuessed }) => isGuessed);
  if (guessed.length > 0) {
    sentences.push(
      `The schema of ${guessed.map(({ name }) => name).join(", ")} is lost and was guessed: ` +
        "tags are named tag1, tag2 and so on by position, and fields are sorted by name.",
    );
  }
  if (unchecked.size > 0) {
    sentences.push(
      `Values can be lost on writing with ${[...unchecked].sort().join(" and ")}, ` +
        "and the statistics that would show it are gone.",
    );
  }
  return sentences.join(" ");
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
