// SQL beside DuckDB on the same rows as Parquet, and beside Apache's C++ reader feeding DuckDB.
import { join } from "node:path";
import { run } from "../support/processes.js";
import { runPython } from "../support/python.js";
import { dataFile } from "./data.js";

const START = 1_700_000_000_000;
const HOUR = 3_600_000;

/** The DuckDB that we embed, so that only the way to it differs. */
export const REQUIREMENTS = ["tsfile==2.5.0", "pyarrow", "duckdb==1.5.6"];

/**
 * Each query's last column is summed to compare answers. The C++ reader is asked for no more than
 * `columns`, `device` and `range`.
 */
const QUERIES = {
  "group-by": {
    sql:
      "select device, avg(temperature) + max(pressure) + avg(power) + max(counter) + avg(state) " +
      "from readings group by device",
    columns: ["device", "temperature", "pressure", "power", "counter", "state"],
  },
  "one-hour": {
    sql:
      "select time, temperature from readings where device = 'd00042' " +
      `and time >= ${START + 5 * HOUR} and time < ${START + 6 * HOUR}`,
    columns: ["temperature"],
    device: "d00042",
    range: [START + 5 * HOUR, START + 6 * HOUR - 1],
  },
  extremes: {
    sql: "select device, count(*) + min(temperature) + max(temperature) from readings group by device",
    columns: ["device", "temperature"],
  },
};

/**
 * @param {"parquet" | "parquet-files" | "cpp" | "ours"} route
 * @param {string} file
 * @param {object} query
 * @param {number} runs
 * @returns {Promise<import("./readers.js").Figure>}
 */
export async function measureQuery(route, file, query, runs) {
  const args = [file, JSON.stringify(query), String(runs)];
  const output = await (route === "ours"
    ? run(process.execPath, [join(import.meta.dirname, "ours-query.js"), ...args])
    : runPython(join(import.meta.dirname, "peer_query.py"), [route, ...args], {
        requirements: REQUIREMENTS,
      }));
  return JSON.parse(output);
}

/**
 * @param {string} job
 * @param {import("./readers.js").Figure} ours
 * @param {import("./readers.js").Figure} peer
 */
export function requireSameAnswer(job, ours, peer) {
  const isClose = Math.abs(ours.sum - peer.sum) <= 1e-7 * Math.abs(peer.sum);
  if (ours.rows > 0 && ours.rows === peer.rows && isClose) return;
  throw new Error(`${job}: we have ${JSON.stringify(ours)}, and a peer ${JSON.stringify(peer)}.`);
}

/** @param {string} job */
export async function query(job) {
  const file = await dataFile("plant");
  const figures = [];
  for (const route of /** @type {const} */ (["parquet", "cpp", "ours"])) {
    const figure = await measureQuery(route, file, QUERIES[job], job === "one-hour" ? 50 : 7);
    console.log(`${job.padEnd(8)} ${route.padEnd(10)} ${figure.seconds.toFixed(4).padStart(7)} s`);
    figures.push(figure);
  }
  const [parquet, cpp, ours] = figures;
  for (const peer of [parquet, cpp]) requireSameAnswer(job, ours, peer);
  const ratio = (/** @type {typeof ours} */ peer) => (peer.seconds / ours.seconds).toFixed(2);
  return `${ratio(cpp)}x the speed of the C++ route, ${ratio(parquet)}x that of Parquet`;
}

/** @param {string} job */
export async function groupByAtScale(job) {
  const file = await dataFile("plant-x10");
  const ours = await measureQuery("ours", file, QUERIES["group-by"], 1);
  requireSameAnswer(job, ours, await measureQuery("cpp", file, QUERIES["group-by"], 1));
  return `${ours.seconds.toFixed(2)} s, ${ours.peakMiB} MiB peak`;
}
