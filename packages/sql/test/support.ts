import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, vi } from "vitest";
import { createSession } from "../dist/index.js";

const pathOf = (relative) => fileURLToPath(new URL(`../../../${relative}`, import.meta.url));

export const PLANT = pathOf("examples/plant.tsfile");
export const fixture = (name) => pathOf(`test/fixtures/corpus/${name}`);

export function session(options?) {
  const spark = createSession(options);
  afterAll(() => spark.stop());
  return spark;
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tsfile-sql-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** What an action prints. */
export async function printed(action) {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  try {
    await action();
    return log.mock.calls.join("\n");
  } finally {
    log.mockRestore();
  }
}

/** The column names, and then each row as an array. */
export async function grid(df) {
  const { names } = await df.schema();
  return [names, ...(await df.collect()).map((row) => names.map((name) => row[name]))];
}

export async function planOf(spark, query) {
  return (await spark.sql(`explain ${query}`).first()).plan;
}
