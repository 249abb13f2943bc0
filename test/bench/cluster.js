// A group-by over plant on one worker and on two, beside Spark on the same rows as Parquet.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createSession } from "@tsfile-js/spark";
import { tableFromIPC } from "apache-arrow";
import { ConnectClient } from "../../packages/spark/dist/connect/client.js";
import { parseRemote } from "../../packages/spark/dist/connect/remote.js";
import { startSpark } from "../services/spark/start.js";
import { EXAMPLE } from "../support/paths.js";
import { dataFile } from "./data.js";
import { bestSeconds } from "./timing.js";

const RUNS = 3;

/** Our reader reduces the first itself. For the second, every row goes to Spark. */
const MEASURES = {
  "group-by": "avg(temperature) + max(pressure) + avg(power) + max(counter) + avg(state)",
  "all rows": "skewness(temperature) + max(pressure) + avg(power) + max(counter) + avg(state)",
};

const queryOf = (measure, table) => `select device, ${measure} from ${table} group by device`;
const totalOf = (table) => [...table.getChildAt(1)].reduce((sum, value) => sum + value, 0);

async function measure(folder, workers, file) {
  const cluster = await startSpark(join(folder, `cluster-${workers}`), { workers });
  const spark = createSession({ remote: cluster.url });
  const client = new ConnectClient(parseRemote(cluster.url));
  async function askSpark(text) {
    const tables = [];
    const plan = { root: { sql: { text } } };
    for await (const bytes of client.execute(plan, new AbortController().signal))
      tables.push(tableFromIPC(bytes));
    return tables.reduce((all, table) => all.concat(table));
  }

  try {
    const results = [];
    for (const [name, sql] of Object.entries(MEASURES)) {
      const ours = () => spark.sql(queryOf(sql, `tsfile.\`${file}\``)).toArrow();
      const theirs = () => askSpark(queryOf(sql, `parquet.\`${join(folder, "plant.parquet")}\``));
      const ratio = totalOf(await ours()) / totalOf(await theirs());
      if (!(Math.abs(ratio - 1) < 1e-7)) throw new Error(`${name}: the answers differ.`);
      const [own, parquet] = [await bestSeconds(RUNS, ours), await bestSeconds(RUNS, theirs)];
      results.push(`${name} ${own.toFixed(2)} s, as Parquet ${parquet.toFixed(2)} s`);
    }
    const tiny = () => spark.sql(queryOf("avg(power)", `tsfile.\`${EXAMPLE}\``)).toArrow();
    const one = await bestSeconds(RUNS, tiny);
    spark.conf.set("spark.sql.files.minPartitionNum", 12);
    const perTask = ((await bestSeconds(RUNS, tiny)) - one) / (12 / workers - 1);
    return [
      ...results,
      `a tiny file ${one.toFixed(2)} s`,
      `a further task ${perTask.toFixed(2)} s`,
    ].join("; ");
  } finally {
    await Promise.all([spark.stop(), client.close()]);
    await cluster.stop();
  }
}

export async function cluster() {
  const file = await dataFile("plant");
  const folder = await mkdtemp(join(tmpdir(), "tsfile-js-"));
  try {
    const local = createSession();
    await local.read.tsfile(file).write.parquet(join(folder, "plant.parquet"));
    await local.stop();
    const [one, two] = [await measure(folder, 1, file), await measure(folder, 2, file)];
    return `one worker: ${one}\n         two workers: ${two}`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
