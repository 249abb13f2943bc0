// Both kinds of mods file, each beside a TsFile so that its deletions are also applied.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scanTsFile } from "@tsfile-js/core";
import { inspectTsFile } from "@tsfile-js/core/internal/inspect";
import { damageBytes } from "../damage-bytes.js";
import { readRows } from "../read-rows.js";
import { corpusFiles } from "../samples.js";

/**
 * @param {string} folder
 * @returns {Promise<import("../targets.js").Target>}
 */
export async function mods(folder) {
  const binary = corpusFiles(["iotdb-data"], ".mods2").map(({ path }) => ({
    original: path.replace(/\.mods2$/, ""),
    extension: ".mods2",
  }));
  const textual = corpusFiles(["v2", "v3"])
    .filter(({ name }) => /names|aligned-nulls/.test(name))
    .map(({ path }) => ({ original: path, extension: ".mods" }));

  const samples = await Promise.all(
    [...binary, ...textual].map(async ({ original, extension }, index) => {
      const path = join(folder, `${index}.tsfile`);
      copyFileSync(original, path);
      const [device] = (await inspectTsFile(readFileSync(path))).devices;
      const bytes = extension === ".mods" ? linesFor(device) : readFileSync(original + extension);
      return { path, extension, bytes, table: device.table };
    }),
  );
  return {
    next(random) {
      const { path, extension, bytes, table } = random.pick(samples);
      const damaged = damageBytes(bytes, random);
      writeFileSync(path + extension, damaged);
      return {
        about: `${extension} ${damaged.toString("hex")}`,
        run: () => readRows(scanTsFile(path, { table, onWarning: () => undefined })),
      };
    },
  };
}

/** @param {import("@tsfile-js/core/internal/inspect").DeviceReport} device */
function linesFor({ name, series, timeRange }) {
  const { start, end } = timeRange ?? { start: 0n, end: 0n };
  const lines = [
    `DELETION,${name}.${series.at(-1)?.name},99999,${start},${(start + end) / 2n}`,
    `DELETION,${name}.*,300,${start}`,
    "DELETION,root.**.`a,b`.s*,99999,-9223372036854775808,9223372036854775807",
    "aborted",
    `DELETION,root.**,99999,${end},${end}`,
  ];
  return Buffer.from(`${lines.join("\n")}\n`);
}
