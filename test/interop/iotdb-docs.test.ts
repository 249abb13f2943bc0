// Runs the manual's examples that need IoTDB, with the test server's address in place of the default.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runWithPythonClient } from "../services/iotdb/sql.js";
import { furnish, runBlock } from "../support/doc-examples.js";
import { codeBlocks } from "../support/markdown.js";
import { ROOT } from "../support/paths.js";
import { scratchFolder } from "../support/scratch.js";
import { iotdbService } from "../support/services.js";

const { url } = await iotdbService();
await runWithPythonClient(
  { url },
  "create database factory",
  "create table factory.readings (site string tag, device string tag, power double field)",
);
const folder = scratchFolder();
furnish(folder);

const blocks = ["iotdb.md", "from-spark.md"]
  .flatMap((page) => codeBlocks(readFileSync(join(ROOT, "docs", page), "utf8")))
  .filter(({ suite }) => suite?.endsWith("iotdb-docs.test.ts"));

test.each(blocks)("the block at line $line runs", async (block) => {
  const code = block.code.replaceAll("127.0.0.1:6667", url);
  expect(code).toContain(url);
  expect((await runBlock({ ...block, code }, folder)).trim()).toBe(block.output?.trim());
});
