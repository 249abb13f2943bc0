import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { attempt } from "../support/processes.js";

const RUNNER = fileURLToPath(new URL("../oracle/spark-golden/main.js", import.meta.url));

/** A refusal is no fault, so without this an answer could turn into one unnoticed. */
const FEWEST_SAME = 6700;

test("Spark's own SQL tests get no wrong answer and no crash", async () => {
  const { status, stdout, stderr } = await attempt(process.execPath, [RUNNER]);
  expect(status, stdout + stderr).toBe(0);
  expect(Number(/^same (\d+)/m.exec(stdout)?.[1])).toBeGreaterThanOrEqual(FEWEST_SAME);
});
