import { join } from "node:path";
import { expect, test } from "vitest";
import { dumpWithJava } from "../oracle/oracle.js";
import { runJava } from "../support/java.js";
import { firstDifference } from "../support/ndjson.js";
import { COMMAND, EXAMPLE, GENERATORS } from "../support/paths.js";
import { run } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

test("we read from the example what Apache's Java reader gets from its generator", async () => {
  const fresh = join(folder, "plant.tsfile");
  await runJava(join(GENERATORS, "ExamplePlant.java"), [fresh]);
  const theirs = await dumpWithJava(fresh, "readings");
  const ours = await run(process.execPath, [COMMAND, "cat", EXAMPLE, "--format", "ndjson"]);

  expect(theirs).toContain("overheating");
  expect(firstDifference(theirs, ours, ["pressure"])).toBeUndefined();
});
