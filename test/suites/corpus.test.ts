import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProgram } from "../../packages/cli/dist/program.js";
import { Reporter } from "../../packages/cli/dist/terminal/reporter.js";
import { corpusCases, expectedRows, sourcePath } from "../support/corpus.js";
import { firstDifference } from "../support/ndjson.js";
import { COMMAND } from "../support/paths.js";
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
      // A word in the file's path is no explanation.
      const message = stderr.replaceAll(sourcePath(item), "").toLowerCase();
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
