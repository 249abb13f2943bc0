import { TsFileError } from "../base/errors.js";
import { Rows, TIME } from "../columns/rows.js";
import { listFiles } from "../read/files/list-files.js";
import { alignedGroups, type ChunkGroup, plainGroups } from "../read/plan/chunk-groups.js";
import type { ReadOptions } from "../read/read-options.js";
import { resolveOptions, type Settings } from "../read/read-settings.js";
import { noTsFiles, OpenFiles } from "../read/table/open-files.js";
import { Pacer } from "../read/table/pacer.js";
import type { Source } from "../storage/byte-source.js";
import { AlignedGroup } from "../tsfile/decode/aligned-group.js";
import type { DecodeContext } from "../tsfile/decode/context.js";
import { PlainGroup } from "../tsfile/decode/plain-group.js";
import { readChunk } from "../tsfile/decode/read-chunk.js";
import { loadRowKernels } from "../tsfile/decode/row-kernels.js";
import { ValueCursor } from "../tsfile/decode/value-cursor.js";
import { deviceName, type TsFile } from "../tsfile/metadata/model.js";
import { compareWithStatistics } from "./check-statistics.js";
import type { Verification } from "./report.js";
import { walkDevices, type WalkedDevice } from "./walk.js";

type Tally = { -readonly [Key in keyof Verification]: Verification[Key] } & { problems: string[] };

const WINDOW_BYTES = 4 * 1024 * 1024;

/**
 * Decodes every chunk and compares it with its statistics. It goes on after a fault, to report them
 * all.
 */
export async function verifyTsFile(source: Source, options?: ReadOptions): Promise<Verification> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  const pacer = new Pacer(settings, files);
  const tally: Tally = {
    files: 0,
    devices: 0,
    series: 0,
    chunks: 0,
    pages: 0,
    points: 0,
    problems: [],
  };
  try {
    const dataset = await listFiles(source, settings);
    const { length } = dataset.files;
    for (const [i, data] of dataset.files.entries()) {
      const work = async (): Promise<void> => {
        // A crash leaves empty files, which a read passes over.
        const isNamed = data.isNamed || data.name.endsWith(".tsfile");
        const open = await files.open({ ...data, isNamed });
        if (!open) return;
        tally.files++;
        await verifyFile(open.file, settings, tally, async (fraction) => {
          if (pacer.isDue) await pacer.pause(tally.points, (i + fraction) / length);
        });
        files.release(open.file.input);
      };
      await (length === 1 ? work() : noting(tally, work));
    }
    if (tally.files === 0 && tally.problems.length === 0) throw noTsFiles(dataset);
    return tally;
  } finally {
    files.close();
  }
}

async function verifyFile(
  file: TsFile,
  settings: Settings,
  tally: Tally,
  onStep: (fraction: number) => Promise<void>,
): Promise<void> {
  const context: DecodeContext = {
    file,
    limits: settings.limits,
    kernels: await loadRowKernels(),
    windowBytes: WINDOW_BYTES,
    fetchHead: ({ offset }) => file.input.read(offset, offset),
    warn: settings.warn,
  };
  for await (const device of walkDevices(file)) {
    tally.devices++;
    tally.series += device.series.filter(({ role }) => role !== "time").length;
    const groups = await noting(tally, () => groupsOf(device));
    for (const group of groups ?? []) {
      await noting(tally, () => verifyGroup(group, deviceName(device.device), context, tally));
      await onStep(device.fraction);
    }
  }
}

async function noting<Result>(
  tally: Tally,
  work: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    const isFault = error instanceof TsFileError && !["ABORTED", "IO_ERROR"].includes(error.code);
    if (!isFault) throw error;
    tally.problems.push(error.message);
    return undefined;
  }
}

function groupsOf({ file, series: all }: WalkedDevice): ChunkGroup[] {
  const time = all.find(({ role }) => role === "time");
  const values = all
    .filter(({ role }) => role === "value")
    .map((series, i) => ({ series, column: i + 1 }));
  const plain = all.filter(({ role }) => role === "plain");
  return [
    ...alignedGroups(file.input.name, time, values),
    ...plain.flatMap((series) => plainGroups(series, 1)),
  ];
}

async function verifyGroup(
  group: ChunkGroup,
  device: string,
  context: DecodeContext,
  tally: Tally,
): Promise<void> {
  const time = await readChunk(context, group.time, false);
  const isPlain = group.time.series.role === "plain";
  const chunks = isPlain ? [time] : [];
  for (const { chunk } of group.values) chunks.push(await readChunk(context, chunk, false));

  const rows = new Rows(["TIMESTAMP", ...chunks.map(({ type }) => type)], Infinity);
  const pages = isPlain
    ? new PlainGroup(time, 1)
    : new AlignedGroup(
        time,
        chunks.map((chunk, i) => new ValueCursor(chunk, i + 1, chunk.type)),
      );
  for (const page of pages.pages) {
    if (page.statistics.count > 0) await pages.read(page, rows);
  }

  for (const chunk of isPlain ? chunks : [time, ...chunks]) {
    tally.chunks++;
    tally.pages += chunk.pages.length;
  }
  chunks.forEach((chunk, i) => {
    const { series, offset, statistics } = chunk.chunk;
    tally.points += statistics.count;
    const problem = compareWithStatistics(chunk, rows.column(TIME), rows.column(i + 1));
    if (problem === undefined) return;
    const place = `the chunk of ${device}.${series.name} at offset ${offset}`;
    tally.problems.push(`${context.file.input.name}: ${place}: ${problem}.`);
  });
}
