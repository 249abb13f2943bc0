// ours-query.js FILE QUERY RUNS: times one query, from its text to an Arrow table.
import { createSession } from "@tsfile-js/sql";
import { bestSeconds } from "./timing.js";

const [file, query, runs] = process.argv.slice(2);
const { sql, threads = "*" } = JSON.parse(query);
const spark = createSession({ config: { "spark.master": `local[${threads}]` } });
spark.read.tsfile(file).createOrReplaceTempView("readings");
const answer = () => spark.sql(sql).toArrow();

const table = await answer();
const last = table.getChildAt(table.numCols - 1) ?? [];
const sum = [...last].reduce((total, value) => total + Number(value), 0);
const seconds = await bestSeconds(Number(runs), answer);
const peakMiB = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(JSON.stringify({ seconds, rows: table.numRows, sum, peakMiB }));
await spark.stop();
