// ours-iotdb.js write|read|stream URL TABLE ROWS: the same work as peer_iotdb.py.
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import { makeVector, Table, Utf8, vectorFromArray } from "apache-arrow";

const DEVICE_ROWS = 20_000;
const START = 1_700_000_000_000;

const [work, urls, table, count] = process.argv.slice(2);
const db = await connectIoTDB({ urls, database: "bench" });

/** All devices share these, so that making the data takes neither time nor memory. */
function sharedColumns() {
  const steps = Array.from({ length: DEVICE_ROWS }, (_, row) => row);
  const values = steps.map((row) => (row * 7919) % 1000);
  return {
    time: makeVector(BigInt64Array.from(steps, (row) => BigInt(START + 1000 * row))),
    a: makeVector(Float32Array.from(values)),
    b: makeVector(Float64Array.from(values)),
    c: makeVector(Float64Array.from(values)),
    d: makeVector(BigInt64Array.from(values, BigInt)),
    e: makeVector(Int32Array.from(values)),
  };
}

/** @param {string} text */
function repeated(text) {
  return vectorFromArray(new Array(DEVICE_ROWS).fill(text), new Utf8());
}

/** @param {import("apache-arrow").RecordBatch} batch */
function sumOf(batch) {
  let sum = 0;
  for (const name of ["a", "b", "c", "d", "e"]) {
    for (const value of batch.getChild(name)?.toArray() ?? []) sum += Number(value);
  }
  return sum;
}

const totals = { rows: 0, sum: 0 };
/** @param {import("apache-arrow").RecordBatch} batch */
function tally(batch) {
  totals.rows += batch.numRows;
  totals.sum += sumOf(batch);
}

/** @type {import("apache-arrow").RecordBatch[]} */
let batches = [];
if (work === "write") {
  const shared = sharedColumns();
  const [sites, devices] = [10, 100].map((length) =>
    Array.from({ length }, (_, i) => repeated(`n${i}`)),
  );
  // Every hundred devices, the site moves on.
  batches = Array.from({ length: Number(count) / DEVICE_ROWS }, (_, i) => {
    return new Table({ ...shared, site: sites[Math.floor(i / 100)], device: devices[i % 100] })
      .batches[0];
  });
}

const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
if (work === "write") await db.insert(table, batches);
else if (work === "read") ({ batches } = await db.query(`select * from ${table}`));
else for await (const batch of db.scan(`select * from ${table}`)) tally(batch);
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);

batches.forEach(tally);
const peakMiB = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, peakMiB, ...totals }));
await db.close();
