import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A temporary folder that lasts as long as the calling suite. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tsfile-js-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
