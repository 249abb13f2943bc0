import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { makeVector, Table, Utf8, Dictionary, Int32, vectorFromArray } from "apache-arrow";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { writeTsFile } from "../../src/index.js";
import { fixture } from "../support.js";

// Each test starts a process, and some wait for a file to grow old enough to be cached.
vi.setConfig({ testTimeout: 60_000, hookTimeout: 60_000 });

const [DEVICES, POINTS, COPIES] = [12, 50_000, 40];
const ROWS = DEVICES * POINTS;
const onLinux = test.runIf(process.platform === "linux");
const folder = mkdtempSync(join(tmpdir(), "tsfile-workers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function rowsFrom(start: number) {
  const names = Array.from({ length: DEVICES }, (_, device) => `root.d${10 + device}`);
  const time = new BigInt64Array(ROWS).map((_, row) => BigInt(start + (row % POINTS)));
  return new Table({
    time: makeVector(time),
    device_name: makeVector({
      type: new Dictionary(new Utf8(), new Int32()),
      data: new Int32Array(ROWS).map((_, row) => row / POINTS),
      dictionary: vectorFromArray(names, new Utf8()),
    }),
    power: makeVector(new Float64Array(ROWS).map((_, row) => (row * 7919 + start) % 1009)),
    level: makeVector(new Int32Array(ROWS).map((_, row) => row % 97)),
  });
}

beforeAll(async () => {
  const table = { table: "t", tags: ["device_name"] };
  await writeTsFile(rowsFrom(0), join(folder, "a.tsfile"), table);
  await writeTsFile(rowsFrom(POINTS / 2), join(folder, "b.tsfile"), table);
  await writeTsFile(rowsFrom(0), join(folder, "tree.tsfile"), { form: "narrow" });
  for (let copy = 0; copy < COPIES; copy++) {
    cpSync(join(folder, "a.tsfile"), join(folder, "many", `${copy}.tsfile`));
  }
}, 60_000);

/** Runs a module's body in a process that must end by itself, and gives what the body returns. */
async function inChild(body: string, helpers = new URL("child.js", import.meta.url).href) {
  const script = `import * as helpers from ${JSON.stringify(helpers)};
    const { digestOf, digestWithWorker, openTsFiles, scanTsFile, seen, sleep, until } = helpers;
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--expose-gc", "--input-type=module", "-e", script],
    // This is less than the time after which idle workers end.
    { cwd: folder, timeout: 50_000, killSignal: "SIGKILL" },
  );
  return JSON.parse(stdout);
}

test.each([
  ["plain", "a.tsfile", {}],
  ["filtered", "a.tsfile", { filter: "power > 500 and level != 3", from: 10 }],
  ["downsampled", "a.tsfile", { downsample: 300 }],
  ["narrow", "tree.tsfile", { form: "narrow" }],
  ["merged", ["a.tsfile", "b.tsfile"], { merge: true }],
  ["several files", ["a.tsfile", "b.tsfile"], {}],
])("workers give the rows of one thread: %s", async (_, source, options) => {
  const { alone, workersAlone, together, workerRows } = await inChild(`
    const [source, options] = ${JSON.stringify([source, options])};
    const alone = await digestOf(scanTsFile(source, { ...options, threads: 1 }));
    const workersAlone = seen.workers.length;
    const together = await digestWithWorker(source, options);
    return { alone, workersAlone, together, workerRows: seen.rows };`);
  expect(workersAlone).toBe(0);
  expect(workerRows).toBeGreaterThan(0);
  expect(together).toEqual(alone);
});

test("a small file starts no worker", async () => {
  const workers = await inChild(`
    await helpers.readTsFile(${JSON.stringify(fixture("examples/f1"))}, { threads: 4 });
    await sleep(10);
    return seen.workers.length;`);
  expect(workers).toBe(0);
});

test("a paused read bounds what waits for it, and does not keep Node alive", async () => {
  const workerRows = await inChild(`
    globalThis.kept = scanTsFile("many", { threads: 2 });
    await kept.next();
    await until(() => seen.rows > 0);
    for (let before = 0; before < seen.rows; await sleep(500)) before = seen.rows;
    return seen.rows;`);
  expect(workerRows).toBeLessThan((COPIES * ROWS) / 8);
});

test.each([
  ["dies", "process.exit(1)", "it was ended"],
  ["runs out of memory", "for (const all = []; ;) all.push(new Array(1e4).fill(0.5))", "memory"],
])("a worker that %s fails its query, and not the next", async (_, fault, cause) => {
  const script = `
    const { parentPort, workerData } = require("node:worker_threads");
    const send = parentPort.postMessage.bind(parentPort);
    parentPort.postMessage = (report) => { if (report.batch) { ${fault} } else send(report); };
    import(workerData);`;
  const { failure, next, workers } = await inChild(`
    const threads = process.getBuiltinModule("node:worker_threads");
    const { Worker } = threads;
    threads.Worker = function (url) {
      threads.Worker = Worker;
      const resourceLimits = { maxOldGenerationSizeMb: 64 };
      const options = { eval: true, execArgv: [], workerData: url.href, resourceLimits };
      return new Worker(${JSON.stringify(script)}, options);
    };
    const failure = await digestOf(scanTsFile("a.tsfile", { threads: 2 }), () => until(() => seen.exits))
      .catch(({ code, message }) => ({ code, message }));
    return { failure, next: await digestWithWorker("a.tsfile"), workers: seen.workers.length };`);
  expect(failure.code).toBe("QUERY_FAILED");
  expect(failure.message).toContain("A worker thread stopped while it read a.tsfile");
  expect(failure.message).toContain(cause);
  expect([next.rows, workers]).toEqual([ROWS, 2]);
});

onLinux("cancelling stops the workers, which close their files", async () => {
  const { code, workerRows, next } = await inChild(`
    const controller = new AbortController();
    const batches = scanTsFile("many", { threads: 2, signal: controller.signal });
    const cancel = () => until(() => seen.rows > 0).then(() => controller.abort());
    const code = await digestOf(batches, cancel).catch((error) => error.code);
    await until(() => openTsFiles() === 0);
    return { code, workerRows: seen.rows, next: await digestWithWorker("a.tsfile") };`);
  expect([code, next.rows]).toEqual(["ABORTED", ROWS]);
  expect(workerRows).toBeLessThan((COPIES * ROWS) / 8);
});

onLinux.each([1, 2])("a dropped scan on %i threads closes its files", async (threads) => {
  const openAtFirst = await inChild(`
    let batches = scanTsFile("many", { threads: ${threads} });
    await batches.next();
    await until(() => ${threads} === 1 || seen.rows > 0);
    const openAtFirst = openTsFiles();
    batches = undefined;
    await until(() => (gc(), openTsFiles() === 0));
    return openAtFirst;`);
  expect(openAtFirst).toBeGreaterThan(0);
});

test("a bundle, which lacks the worker's script, reads on one thread", async () => {
  const outfile = join(folder, "bundle", "child.mjs");
  const entryPoints = [fileURLToPath(new URL("child.js", import.meta.url))];
  await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
  const body = `
    const digest = await digestOf(scanTsFile(["a.tsfile", "b.tsfile"], { threads: 2 }));
    return { digest, workers: seen.workers.length };`;
  const { digest } = await inChild(body);
  expect(await inChild(body, outfile)).toEqual({ digest, workers: 0 });
});

test("a file that is overwritten gives its new rows on every thread", async () => {
  const { before, after, expected } = await inChild(`
    const fs = await import("node:fs");
    fs.cpSync("a.tsfile", "changing.tsfile");
    // The metadata of a file is cached only once the file is two seconds old.
    await sleep(2100);
    await digestWithWorker("changing.tsfile");
    const before = await digestWithWorker("changing.tsfile");
    fs.writeFileSync("changing.tsfile", fs.readFileSync("b.tsfile"));
    const after = [await digestWithWorker("changing.tsfile")];
    await sleep(2100);
    after.push(await digestWithWorker("changing.tsfile"));
    return { before, after, expected: await digestOf(scanTsFile("b.tsfile", { threads: 1 })) };`);
  expect(before).not.toEqual(expected);
  expect(after).toEqual([expected, expected]);
});
