// The IoTDB client beside Apache's Python client, on one server.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PYTHON_CLIENT, runWithPythonClient } from "../services/iotdb/sql.js";
import { startIoTDB } from "../services/iotdb/start.js";
import { run } from "../support/processes.js";
import { runPython } from "../support/python.js";

const ROWS = 2_000_000;
const RUNS = 3;
const COLUMNS =
  "(site string tag, device string tag, a float field, b double field, c double field, d int64 field, e int32 field)";

/** @typedef {{ seconds: number, cpuSeconds: number, rows: number, sum: number, peakMiB?: number }} Figure */

/**
 * @param {"python" | "ours"} client
 * @param {"write" | "read" | "stream"} work
 * @param {string} url
 * @param {string} table
 * @param {number} rows
 * @returns {Promise<Figure>}
 */
async function measure(client, work, url, table, rows) {
  const args = [work, url, table, String(rows)];
  if (work === "write")
    await runWithPythonClient({ url }, `create table bench.${table} ${COLUMNS}`);
  const output = await (client === "ours"
    ? run(process.execPath, [join(import.meta.dirname, "ours-iotdb.js"), ...args])
    : runPython(join(import.meta.dirname, "peer_iotdb.py"), args, { requirements: PYTHON_CLIENT }));
  const figure = JSON.parse(output);
  const times = `${figure.seconds.toFixed(2)} s, ${figure.cpuSeconds.toFixed(2)} s of CPU`;
  console.log(`iotdb ${work.padEnd(6)} ${client.padEnd(6)} ${rows} rows: ${times}`);

  // Every field holds small whole numbers, so all sums are exact.
  const query = `select cast(count(*) as string), sum(a + b + c + d + e) from bench.${table}`;
  const [[[count, sum]]] = await runWithPythonClient({ url }, query);
  if (Number(count) === rows && figure.rows === rows && Number(sum) === figure.sum) return figure;
  throw new Error(`${client} has ${output}, and the server ${count} rows with the sum ${sum}.`);
}

/**
 * @param {(url: string) => Promise<string>} work
 */
async function withServer(work) {
  const folder = await mkdtemp(join(tmpdir(), "tsfile-js-"));
  const server = await startIoTDB(folder, {});
  try {
    await runWithPythonClient(server, "create database bench");
    return await work(server.url);
  } finally {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  }
}

export function iotdb() {
  return withServer(async (url) => {
    /** The clients take turns, since the server gets quicker as it warms up. */
    async function race(/** @type {"write" | "read"} */ work) {
      const figures = { python: /** @type {Figure[]} */ ([]), ours: /** @type {Figure[]} */ ([]) };
      for (let round = 0; round < RUNS; round++) {
        for (const client of /** @type {const} */ (["python", "ours"])) {
          const table = work === "write" ? `${client}${round}` : "python0";
          figures[client].push(await measure(client, work, url, table, ROWS));
        }
      }
      const [python, ours] = [figures.python, figures.ours].map(
        (all) => all.sort((a, b) => a.seconds - b.seconds)[0],
      );
      const cpu = (ours.cpuSeconds / python.cpuSeconds).toFixed(2);
      return `${work} ${(python.seconds / ours.seconds).toFixed(2)}x Python's speed with ${cpu} of its CPU`;
    }
    return `${await race("write")}; ${await race("read")}`;
  });
}

export function iotdbStream() {
  return withServer(async (url) => {
    const peaks = [];
    for (const rows of [ROWS, 10 * ROWS]) {
      const written = await measure("ours", "write", url, `t${rows}`, rows);
      const read = await measure("ours", "stream", url, `t${rows}`, rows);
      peaks.push(`${rows} rows: ${written.peakMiB} MiB to write, ${read.peakMiB} MiB to read`);
    }
    return peaks.join("; ");
  });
}
