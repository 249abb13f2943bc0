import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { cachedFolder } from "../support/cache.js";
import { mavenClassPath, runJava } from "../support/java.js";
import { JAVA_PEER } from "./readers.js";

/** @typedef {keyof typeof SHAPES} DataName */

/** `rows` is per device, and a row has five numeric fields. */
const SHAPES = {
  plant: { devices: 100, rows: 40_000, model: "table" },
  fleet: { devices: 10_000, rows: 200, model: "table" },
  tree: { devices: 100, rows: 40_000, model: "tree" },
  "plant-x10": { devices: 100, rows: 400_000, model: "table" },
};

/**
 * The path of a file that Apache's Java library writes, with its defaults, on first use.
 * @param {DataName} name
 */
export async function dataFile(name) {
  const { devices, rows, model } = SHAPES[name];
  const shape = [String(devices), String(rows), model];
  const inputs = [await mavenClassPath(), await readFile(JAVA_PEER, "utf8"), ...shape];
  const file = `${name}.tsfile`;
  const folder = await cachedFolder(`workloads/${name}`, inputs, (draft) => {
    console.error(`Writing ${file}...`);
    return runJava(JAVA_PEER, ["make", join(draft, file), ...shape], { flags: ["-Xmx1g"] });
  });
  return join(folder, file);
}

/** A folder of 10,000 small files, in subfolders of a thousand that are named 0 to 9. */
export async function manyFiles() {
  const inputs = [await mavenClassPath(), await readFile(JAVA_PEER, "utf8")];
  const folder = await cachedFolder("workloads/many", inputs, (draft) => {
    console.error("Writing 10,000 files...");
    return runJava(JAVA_PEER, ["make-many", join(draft, "files"), "10000"]);
  });
  return join(folder, "files");
}
