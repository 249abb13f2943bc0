import { TIME } from "../columns/rows.js";
import type { ReadOptions } from "../options/read-options.js";
import { resolveOptions } from "../options/settings.js";
import { OpenFiles } from "../scan/open-files.js";
import { openTable } from "../scan/open-table.js";
import { Pacer } from "../scan/pacer.js";
import { listSubjects, readSubjects } from "../scan/subjects.js";
import type { Source } from "../source/byte-source.js";
import { SubjectTotals } from "./subject-totals.js";
import type { Totals } from "./totals.js";

export interface SummaryRequest {
  /** Tags, levels, device names or partition columns. */
  readonly labels: readonly string[];
  /** Extremes are for numbers, dates and times only. The time column counts the rows. */
  readonly columns: readonly { readonly name: string; readonly withExtremes: boolean }[];
}

/** Some of the rows that have these labels. */
export interface PartSummary {
  readonly labels: readonly (string | null)[];
  readonly totals: readonly Totals[];
}

const SUBJECTS_AT_ONCE = 256;

/** Counts and extremes by device and file. Only what statistics cannot settle is decoded. */
export async function* summarizeTsFile(
  source: Source,
  request: SummaryRequest,
  options: ReadOptions,
): AsyncGenerator<PartSummary[]> {
  const settings = resolveOptions(options);
  const files = new OpenFiles(settings);
  const pacer = new Pacer(settings, files);
  try {
    const table = await openTable(source, settings, files, pacer);
    const scan = { table, settings, dictionaries: new Map(), buckets: undefined };
    const { columns } = table.query.layout;
    const positions = new Map(columns.map(({ name }, index) => [name, index]));
    const labels = request.labels.map((name) => columns[positions.get(name) ?? -1]);
    const wanted = request.columns.map(({ name, withExtremes }) => {
      const column = positions.get(name) ?? -1;
      return { column, type: columns[column].type, withExtremes };
    });

    for await (const all of listSubjects(table)) {
      for (let start = 0; start < all.length; start += SUBJECTS_AT_ONCE) {
        const subjects = all.slice(start, start + SUBJECTS_AT_ONCE);
        const stored = await readSubjects(subjects);
        const parts: PartSummary[] = [];
        for (const { devices, condition } of subjects) {
          const members = devices.flat().flatMap((entry) => stored.get(entry) ?? []);
          const subject = new SubjectTotals(scan, pacer, members, condition);
          const totals: Totals[] = [];
          for (const one of wanted) totals.push(await subject.of(one));

          const rows = { column: TIME, type: "TIMESTAMP", withExtremes: false } as const;
          if (!totals.some(({ count }) => count > 0) && (await subject.of(rows)).count === 0)
            continue;
          const [[{ device, owner }]] = devices;
          const texts = labels.map(({ labelOf, partition = -1 }) =>
            labelOf ? labelOf(device) : owner.data.partitionValues[partition],
          );
          parts.push({ labels: texts, totals });
        }
        yield parts;
        if (pacer.isDue) await pacer.pause(0, 0);
      }
    }
  } finally {
    files.close();
  }
}
