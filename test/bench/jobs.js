import { COMMAND, EXAMPLE } from "../support/paths.js";
import { run } from "../support/processes.js";
import { cluster } from "./cluster.js";
import { dataFile } from "./data.js";
import { everyday } from "./everyday.js";
import { EVERYDAY, OTHERS, TIME_SERIES } from "./everyday-queries.js";
import { grafana, grafanaLoad } from "./grafana.js";
import { measureOverHttp } from "./http.js";
import { iotdb, iotdbStream } from "./iotdb.js";
import { plotPlant } from "./plot.js";
import { groupByAtScale, query } from "./queries.js";
import { scale } from "./scale.js";
import { downsample, files, sliver } from "./selective.js";
import { measure, requireAgreement } from "./readers.js";
import { bestSeconds } from "./timing.js";
import { write, writeStream } from "./writing.js";

const POINTS_PER_ROW = 5;

/**
 * Each job prints its figures as it goes, and returns its result in a line.
 * @type {Record<string, (job: string) => Promise<string>>}
 */
export const JOBS = {
  plant: (job) => race(job, "table", "plant", ["java", "cpp"]),
  fleet: (job) => race(job, "table", "fleet", ["java", "cpp"]),
  // The C++ library has no batch interface for the tree model.
  tree: (job) => race(job, "tree", "tree", ["java"]),
  lookup: (job) => race(job, "lookup", "fleet", ["java", "cpp"]),
  stream,
  files,
  scale,
  sliver,
  downsample,
  http,
  write,
  "write-stream": writeStream,
  "group-by": query,
  "one-hour": query,
  extremes: query,
  "group-by-x10": groupByAtScale,
  everyday: (job) => everyday(job, EVERYDAY),
  "everyday-others": (job) => everyday(job, OTHERS),
  "time-series": (job) => everyday(job, TIME_SERIES),
  plot: plotPlant,
  grafana,
  "grafana-load": grafanaLoad,
  cluster,
  iotdb,
  "iotdb-stream": iotdbStream,
  startup,
};

/**
 * @param {string} job
 * @param {string} label
 * @param {{ seconds: number, rows?: number, peakMiB?: number }} figure
 */
function print(job, label, { seconds, rows, peakMiB }) {
  const cells = [job.padEnd(8), label.padEnd(10), `${seconds.toFixed(3).padStart(7)} s`];
  if (rows !== undefined) {
    const millions = (rows * POINTS_PER_ROW) / seconds / 1e6;
    cells.push(`${millions.toFixed(1).padStart(7)} M points/s`);
  }
  if (peakMiB !== undefined) cells.push(`${String(peakMiB).padStart(5)} MiB peak`);
  console.log(cells.join(" "));
}

/**
 * @param {string} job
 * @param {import("./readers.js").Workload} workload
 * @param {import("./data.js").DataName} data
 * @param {["java", ...import("./readers.js").Reader[]]} peers
 */
async function race(job, workload, data, peers) {
  const file = await dataFile(data);
  const figures = [];
  for (const reader of [...peers, /** @type {const} */ ("ours")]) {
    const figure = { reader, ...(await measure(reader, workload, file)) };
    figures.push(figure);
    requireAgreement(`${job}: ${reader}`, figure, figures[0]);
    print(job, reader, figure);
  }
  const ours = figures[peers.length];
  const [fastest] = figures.slice(0, peers.length).sort((a, b) => a.seconds - b.seconds);
  return `${(fastest.seconds / ours.seconds).toFixed(2)}x the fastest peer (${fastest.reader})`;
}

/**
 * Time should grow with the file, and memory should not.
 * @param {string} job
 */
async function stream(job) {
  const figures = [];
  for (const data of /** @type {const} */ (["plant", "plant-x10"])) {
    const file = await dataFile(data);
    const figure = await measure("ours", "table", file);
    requireAgreement(`${job}: ${data}`, figure, await measure("java", "table", file, 0));
    print(job, data, figure);
    figures.push(figure);
  }
  const [small, large] = figures;
  const ratio = large.seconds / (10 * small.seconds);
  return `${ratio.toFixed(2)} of ten times plant's time, ${large.peakMiB} MiB peak`;
}

/** @param {string} job */
async function http(job) {
  const file = await dataFile("plant");
  const java = await measure("java", "table", file, 0);
  const figures = {
    local: await measure("ours", "table", file),
    http: await measureOverHttp(file),
  };
  for (const [label, figure] of Object.entries(figures)) {
    requireAgreement(`${job}: ${label}`, figure, java);
    print(job, label, figure);
  }
  return `${(figures.http.seconds / figures.local.seconds).toFixed(2)}x the local time`;
}

/** @param {string} job */
async function startup(job) {
  const bare = await bestSeconds(10, () => run(process.execPath, ["-e", "0"]));
  print(job, "node -e 0", { seconds: bare });
  const cat = await bestSeconds(10, () => run(process.execPath, [COMMAND, "cat", EXAMPLE]));
  print(job, "tsfile cat", { seconds: cat });
  return `${cat.toFixed(3)} s, of which bare Node takes ${bare.toFixed(3)} s`;
}
