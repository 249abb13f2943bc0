import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { createSession, SparkSession } from "../dist/index.js";
import { Settings } from "../dist/session/settings.js";
import { scratchFolder, session } from "./support.js";

const folder = scratchFolder();

/** Runs the body of an async function in a process of its own, and gives what it returns. */
async function inChild(body) {
  const script = `const dist = process.argv[1];
    const { createSession } = require(dist + "index.js");
    const { setTimeout: sleep } = require("node:timers/promises");
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  const dist = fileURLToPath(new URL("../dist/", import.meta.url));
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--expose-gc", "-e", script, dist],
    { env: { ...process.env, TMPDIR: folder }, timeout: 25_000, killSignal: "SIGKILL" },
  );
  return JSON.parse(stdout);
}

test.each([
  ["512m", 512 << 20],
  ["1.5G", 1.5 * 2 ** 30],
  ["64 MiB", 64 << 20],
  ["33554432", 32 << 20],
])("a memory limit of %s", (text, bytes) => {
  expect(new Settings().with("tsfile.memoryLimit", text).memoryLimit).toBe(bytes);
});

test.each([
  ["tsfile.memoryLimit", ["", "512", "1m", "-1g", "lots", "1e9", "99999999999t"]],
  ["tsfile.threads", ["", "0", "-1", "1.5", "all"]],
])("%s refuses what it cannot mean", (key, values) => {
  for (const value of values) {
    expect(() => createSession({ config: { [key]: value } })).toThrow(`${key} takes`);
  }
});

test("threads come from the setting, or else from the master", async () => {
  const master = (url) => new Settings().with("spark.master", url);
  const threads = ["local", "local[*]", "local[3]", "local[2, 4]"].map(
    (url) => master(url).threads,
  );
  expect(threads).toEqual([undefined, undefined, 3, 2]);
  expect(master("local[3]").with("tsfile.threads", "1").threads).toBe(1);
  const spark = SparkSession.builder().master("local[1]").getOrCreate();
  expect(await spark.sql("select distinct id % 7 from range(200000)").count()).toBe(7);
  await spark.stop();
});

test("spark.driver.memory warns once, and names the setting that works", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const spark = session({ config: { "spark.driver.memory": "2g" } });
  await spark.sql("select 1").collect();
  await spark.sql("select 2").collect();
  expect(warn.mock.calls).toEqual([[expect.stringContaining("tsfile.memoryLimit")]]);
  warn.mockRestore();
});

test("running out of memory names the setting, and touches no other session", async () => {
  const small = session({ config: { "tsfile.memoryLimit": "16m" } });
  const query = "select size(collect_list(id)) n from range(3000000)";
  const [failure, answer] = await Promise.all([
    small
      .sql(query)
      .first()
      .catch((error) => error),
    session().sql(query).first(),
  ]);
  expect(failure.code).toBe("QUERY_FAILED");
  expect(failure.message).toContain("tsfile.memoryLimit");
  expect(answer).toEqual({ n: 3_000_000 });
  await small.execute("set tsfile.memoryLimit = 1g");
  expect(await small.sql(query).first()).toEqual(answer);
});

test("a sort beyond the limit spills to a folder that is removed afterwards", async () => {
  const body = `const spark = createSession({ config: { "tsfile.memoryLimit": "48m" } });
    const files = () => require("node:fs").readdirSync(process.env.TMPDIR, { recursive: true });
    let [next, hasSpilled, isSorted] = [2999999n, false, true];
    const sorted = spark.sql("select id, id * 2, id * 3 from range(3000000) order by id desc");
    for await (const batch of sorted.batches()) {
      hasSpilled ||= files().some((name) => name.endsWith(".tmp"));
      for (const id of batch.getChildAt(0).toArray()) isSorted &&= id === next--;
    }
    await spark.stop();
    return { hasSpilled, isSorted, next: Number(next) };`;
  expect(await inChild(body)).toEqual({ hasSpilled: true, isSorted: true, next: -1 });
  expect(readdirSync(folder)).toEqual([]);
});

test("a dropped iterator's scan ends when it is collected, and a kept one's at stop()", async () => {
  const body = `const { rangeSource } = require(dist + "connectors/memory.js");
    const { LocalEngine } = require(dist + "engine/local-engine.js");
    const range = rangeSource([0n, 10n ** 12n]);
    let open = 0;
    async function* scan(request, signal) {
      open++;
      try { yield* range.scan(request, signal); } finally { open--; }
    }
    const engine = new LocalEngine({ openSource: async () => ({ ...range, scan }) });
    const spark = require(dist + "session/create-session.js").openSession({ engine }).session;
    const start = async (column) => {
      const iterator = spark.read.tsfile("endless").selectExpr(column).batches()[Symbol.asyncIterator]();
      await iterator.next();
      return iterator;
    };
    const settleAt = async (count) => {
      for (let tries = 0; open !== count && tries < 200; tries++) { gc(); await sleep(20); }
      return open;
    };
    const kept = await start("id + 1");
    globalThis.others = await Promise.all(["id", "id + 1", "id + 2"].map(start));
    const counts = [open];
    globalThis.others = undefined;
    counts.push(await settleAt(1), (await kept.next()).value.numRows > 0);
    await spark.stop();
    counts.push(await settleAt(0), await kept.next().catch((error) => error.code));
    return counts;`;
  expect(await inChild(body)).toEqual([4, 1, true, 0, "ABORTED"]);
});

test("a worker that breaks fails its query, and one that has ended is replaced", async () => {
  const body = `let worker;
    process.on("worker", (started) => (worker = started));
    const spark = createSession();
    const count = () => spark.sql("select id + 1 from range(5)").count();
    await count();
    const endless = spark.sql("select sum(a.id ^ b.id) from range(90000) a, range(90000) b, range(9000) c");
    const failure = endless.collect().catch((error) => error);
    await sleep(500);
    // No message is null, so the worker's handler throws.
    worker.postMessage(null);
    const { code, message } = await failure;
    const counts = [await count()];
    await worker.terminate();
    return [code, message, ...counts, await count()];`;
  expect(await inChild(body)).toEqual([
    "QUERY_FAILED",
    expect.stringContaining("The SQL engine stopped"),
    5,
    5,
  ]);
  expect(readdirSync(folder)).toEqual([]);
});
