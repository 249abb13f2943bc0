import fc from "fast-check";
import { expect, test } from "vitest";
import { type ReadOptions, readTsFile } from "../../src/index.js";
import { inspectTsFile } from "../../src/internal/inspect.js";
import { bytesOf, failureOf, readRows, type Row } from "../support.js";
import { chunksOf, recovered } from "./support.js";

const FILES = [
  "legacy/java-0.8.1-late-column",
  "legacy/java-0.9.3-late-column",
  "v2/java-0.10.0-late-column",
  "v2/java-0.11.4-names-depths",
  "v3/java-0.12.6-names-unicode",
  "v3/java-0.13.4-plain-time",
  "v3/java-1.1.3-aligned-nulls",
  "v4-tree/java-2.4.0-plant",
  "v4-tree/java-2.4.0-aligned-missing-chunk",
  "v4-tree/java-2.4.0-plain-time-aligned",
  "v4-table/java-2.4.0-table-late-column",
  "v4-table/java-2.4.0-table-null-rows",
  "v4-table/java-2.4.0-table-null-tags",
  "cpp/cpp-2.1.5-table-pages-out-of-step",
  "cpp/cpp-2.5.0-names-depths",
  "cpp/cpp-2.5.0-table-late-column",
];

const MAGIC_BYTES = 6;
const RUNS = Number(process.env.PROPERTY_RUNS ?? 25);

async function prepare(name: string) {
  const bytes = bytesOf(name);
  const { tables, metadataBytes } = await inspectTsFile(bytes);
  const options: ReadOptions = tables.length > 0 ? {} : { form: "narrow" };
  const tags = (tables.at(0)?.columns ?? []).filter(({ category }) => category === "TAG");
  const lostNames = new Map(tags.map((tag, i) => [tag.name, `tag${i + 1}`]));

  /** A column that the cut took away counts as null, so a row that lacks a value differs. */
  const textOf = (row: Row) =>
    Object.entries(row)
      .filter(([, value]) => value !== null)
      .map(([column, value]) => `${lostNames.get(column) ?? column}=${String(value)}`)
      .sort()
      .join("\n");

  async function recover(part: Uint8Array) {
    const { rows, warnings } = await recovered(part, options);
    const texts = new Set(rows.map(textOf));
    expect(texts.size).toBe(rows.length);
    expect(warnings).toHaveLength(1);
    const [, kept, left] = /in (\d+) bytes?, and left (\d+) byte/.exec(warnings[0]).map(Number);
    expect(kept + left).toBe(part.length);
    return { texts, kept };
  }

  const truth = new Set((await readRows(bytes, options)).map(textOf));
  const dataEnd = bytes.length - metadataBytes;
  const edges = (await chunksOf(bytes)).flatMap(({ offset, bytes: size }) => [
    offset,
    offset + size,
  ]);
  const nearEdge = fc.tuple(fc.constantFrom(...edges), fc.integer({ min: -1, max: 3 }));
  const cut = fc.oneof(
    fc.noBias(fc.integer({ min: MAGIC_BYTES, max: dataEnd })),
    fc.integer({ min: MAGIC_BYTES, max: bytes.length - 1 }),
    nearEdge.map(([edge, shift]) => edge + shift),
  );
  return { bytes, truth, dataEnd, cut, recover };
}

const missingFrom = (all: Set<string>, some: Set<string>) => [...some].filter((t) => !all.has(t));

test.each(FILES)("a cut gives true rows, and a later cut no fewer: %s", async (name) => {
  const { bytes, truth, dataEnd, cut, recover } = await prepare(name);
  const cuts = fc.sample(cut, { seed: 1, numRuns: RUNS });
  let before = { texts: new Set<string>(), kept: 0 };
  for (const size of [MAGIC_BYTES, ...cuts, dataEnd + 1].sort((a, b) => a - b)) {
    const part = bytes.subarray(0, size);
    const found = await recover(part);
    const place = `cut at ${size}`;
    expect(missingFrom(truth, found.texts), place).toEqual([]);
    expect(missingFrom(found.texts, before.texts), place).toEqual([]);
    expect(found.kept, place).toBeGreaterThanOrEqual(before.kept);
    if (size > dataEnd)
      expect([found.texts.size, found.kept], place).toEqual([truth.size, dataEnd]);
    before = found;

    const failure = await failureOf(readTsFile(part));
    expect(failure.code, place).toBe("UNSEALED");
    expect(failure.message, place).toContain("`recover`");
  }
});

test.each(FILES)("zeros that a crash left after the cut become no values: %s", async (name) => {
  const { bytes, truth, cut, recover } = await prepare(name);
  for (const size of fc.sample(cut, { seed: 2, numRuns: RUNS })) {
    const padded = new Uint8Array(bytes.length + 4096);
    // Without its version mark, a file is refused.
    padded.set(bytes.subarray(0, Math.max(size, 12)));
    const { texts } = await recover(padded);
    expect(missingFrom(truth, texts), `zeros from ${size}`).toEqual([]);
  }
});
