import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProgram } from "../../packages/cli/src/program.js";
import { Reporter } from "../../packages/cli/src/terminal/reporter.js";
import { corpusCases, expectedRows, sourcePath } from "../support/corpus.js";
import { firstDifference } from "../support/ndjson.js";
import { COMMAND, CORPUS } from "../support/paths.js";
import { attempt } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

/** In this process, since starting one for each case would take most of a minute. */
async function tsfile(args: string[]): Promise<void> {
  const context = { signal: new AbortController().signal, reporter: new Reporter(process.stderr) };
  await createProgram(context).parseAsync(args, { from: "user" });
}

for (const item of corpusCases()) {
  const { group, name, error: words } = item;
  const args = ["cat", sourcePath(item), ...item.args, "--format", "ndjson"];

  if (words) {
    test(`${group}/${name} is refused`, async () => {
      const { status, stderr } = await attempt(process.execPath, [COMMAND, ...args]);
      // A word in the file's path is no explanation, unless the point is to name a missing file.
      const path = sourcePath(item);
      const namesMissing = !existsSync(path) && words.every((word) => item.source.includes(word));
      const message = (namesMissing ? stderr : stderr.replaceAll(path, "")).toLowerCase();
      expect(status, stderr).toBe(1);
      expect(message).toSatisfy(() => words.some((word) => message.includes(word.toLowerCase())));
    });
  } else {
    test(`${group}/${name}`, async () => {
      const output = join(folder, `${name}.ndjson`);
      await tsfile([...args, "-o", output]);
      const rows = readFileSync(output, "utf8");
      expect(firstDifference(expectedRows(item), rows, item.float32)).toBeUndefined();
    });
  }
}

test.each([
  ["java-0.8.1-late-column", "0.8"],
  ["java-0.9.3-late-column", "0.9"],
])("inspect and verify take legacy/%s", async (name, release) => {
  const file = join(CORPUS, "legacy", `${name}.tsfile`);
  const inspected = await attempt(process.execPath, [COMMAND, "inspect", file]);
  expect(/^Version +(.+)$/m.exec(inspected.stdout)?.[1]).toBe(release);
  const verified = await attempt(process.execPath, [COMMAND, "verify", file]);
  expect([verified.status, verified.stdout]).toEqual([0, expect.stringMatching(/^OK: 1 file/)]);
});
