// Whole files of every version, damaged in one part and read in all the ways that there are.
import { scanTsFile } from "@tsfile-js/core";
import { inspectTsFile, verifyTsFile } from "@tsfile-js/core/internal/inspect";
import { openTable, resolveOptions, scanTable } from "@tsfile-js/core/internal/tasks";
import { Field, Float64, Int64, Schema } from "apache-arrow";
import { damageBytes, overwrite } from "../damage-bytes.js";
import { readRows } from "../read-rows.js";
import { corpusFiles } from "../samples.js";

/**
 * @import { ReadOptions } from "@tsfile-js/core"
 * @import { Pipeline } from "@tsfile-js/core/internal/tasks"
 * @import { Random } from "../random.js"
 * @import { Target } from "../targets.js"
 * @typedef {Awaited<ReturnType<typeof describe>>} Sample
 */

const GROUPS = ["legacy", "v2", "v3", "v4-tree", "v4-table", "cpp"];
/** Larger files are slower, and repeat what the small ones hold. */
const MOST_BYTES = 40_000;

/** @type {Record<string, (bytes: Uint8Array, options: ReadOptions, sample: Sample) => unknown>} */
const USES = {
  read: (bytes, options) => readRows(scanTsFile(bytes, options)),
  "default form": (bytes, options) => readRows(scanTsFile(bytes, { ...options, form: undefined })),
  "by time": (bytes, options) => readRows(scanTsFile(bytes, { ...options, order: "time" })),
  downsample: (bytes, options) => readRows(scanTsFile(bytes, { ...options, downsample: 3 })),
  merge: (bytes, options) =>
    readRows(scanTsFile([bytes, bytes.slice()], { ...options, merge: true })),
  range: (bytes, options, { middle }) => readRows(scanTsFile(bytes, { ...options, from: middle })),
  offset: (bytes, options) => readRows(scanTsFile(bytes, { ...options, offset: 30, limit: 50 })),
  inspect: (bytes, { recover, onWarning }) => inspectTsFile(bytes, { recover, onWarning }),
  verify: (bytes, { recover, onWarning }) => verifyTsFile(bytes, { recover, onWarning }),
  // A filter on a table's rows goes through a pipeline, which decodes pages in its own way.
  filter: (bytes, options, { middle = 0n }) =>
    readRows(scanTsFile(bytes, { ...options, filter: `time != ${middle}` })),
  aggregate,
};

/**
 * Reduces the first column of doubles, or else the time, in the tasks.
 * @param {Uint8Array} bytes
 * @param {ReadOptions} options
 */
async function aggregate(bytes, options) {
  const table = await openTable(bytes, resolveOptions(options));
  const { name } = table.layout.columns.find(({ type }) => type === "DOUBLE") ?? { name: "time" };
  /** @type {Pipeline} */
  const pipeline = {
    labels: [],
    result: {
      kind: "groups",
      keys: [],
      columns: [
        {
          name: "max",
          args: [{ op: "column", name }],
          type: name === "time" ? "INT64" : "DOUBLE",
        },
      ],
      keepsOrder: false,
    },
  };
  const schema = new Schema([
    new Field("max", name === "time" ? new Int64() : new Float64(), true),
  ]);
  await readRows(scanTable(table, { computed: { pipeline, schema } }));
}

export const footer = () =>
  targetOf(({ bytes, footerStart }, random) => overwrite(bytes, random, footerStart));

export const index = () =>
  targetOf(({ bytes, dataEnd, footerStart }, random) =>
    // Before version 2, the footer holds the index.
    overwrite(bytes, random, dataEnd, footerStart > dataEnd ? footerStart : bytes.length),
  );

export const pages = () =>
  targetOf(({ bytes, chunks }, random) => {
    const chunk = random.pick(chunks);
    return overwrite(bytes, random, chunk.offset, chunk.offset + chunk.bytes);
  });

export const recovery = () =>
  targetOf(({ bytes, dataEnd }, random) => damageBytes(bytes.subarray(0, dataEnd), random), true);

/**
 * @param {(sample: Sample, random: Random) => Uint8Array} damage
 * @returns {Promise<Target>}
 */
async function targetOf(damage, recover = false) {
  const files = corpusFiles(GROUPS).filter(({ bytes }) => bytes.length <= MOST_BYTES);
  const described = await Promise.all(files.map(describe));
  const samples = described.filter(({ chunks }) => chunks.length > 0);
  return {
    next(random) {
      const sample = random.pick(samples);
      const use = random.pick(Object.keys(USES));
      const bytes = damage(sample, random);
      const options = { ...sample.options, recover, onWarning: () => undefined };
      return { about: `${sample.name}, ${use}`, run: () => USES[use](bytes, options, sample) };
    },
  };
}

/** @param {{ name: string, bytes: Buffer }} file */
async function describe({ name, bytes }) {
  const { devices, metadataBytes, timeRange } = await inspectTsFile(bytes);
  const sizeAt = bytes.lastIndexOf("TsFile") - 4;
  const table = devices[0]?.table;
  return {
    name,
    bytes,
    dataEnd: bytes.length - metadataBytes,
    footerStart: sizeAt - bytes.readInt32BE(sizeAt),
    chunks: devices.flatMap(({ series }) => series.flatMap(({ chunks }) => chunks)),
    middle: timeRange && (timeRange.start + timeRange.end) / 2n,
    /** @type {ReadOptions} */
    options: table === undefined ? { form: "narrow" } : { table },
  };
}
