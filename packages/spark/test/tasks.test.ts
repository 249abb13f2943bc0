import { LocalEngine } from "@tsfile-js/sql/internal/engine";
import { openSession } from "@tsfile-js/sql/internal/session";
import { fileURLToPath } from "node:url";
import { readTsFile } from "@tsfile-js/core";
import { Schema, tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { scanChunks } from "../src/executor/scan.js";
import { openShared, tasksOf } from "../src/tasks/plan-scan.js";
import { seal, unseal } from "../src/tasks/seal.js";

const PLANT = fileURLToPath(new URL("../../../examples/plant.tsfile", import.meta.url));

test("an executor reads the option `filter` in the session's zone", async () => {
  const first = (await readTsFile(PLANT, { limit: 1 })).getChild("time").get(0);
  const inTokyo = new Date(Number(first) + 9 * 3_600_000).toISOString().replace("Z", "");

  const key = new Uint8Array(32);
  const times = new Set();
  const engine = new LocalEngine({ openSource: openShared });
  engine.schema = async (plan, action) => {
    let scan = await engine.prepare(plan, action, true);
    while (scan.kind !== "scan") scan = scan.input;
    for (const task of await tasksOf(scan, () => 1, action.signal)) {
      const chunks = [];
      const received = unseal(seal(task, key), key);
      for await (const chunk of scanChunks(received, new AbortController().signal))
        chunks.push(chunk);
      for (const { time } of tableFromIPC(Buffer.concat(chunks))) times.add(time);
    }
    return new Schema();
  };

  const { session } = openSession({ engine });
  await session.sql("set time zone 'Asia/Tokyo'");
  await session.read
    .tsfile(PLANT, { filter: `time = '${inTokyo}'` })
    .select("time")
    .schema();
  await session.stop();
  expect([...times]).toEqual([first]);
});
