// A server that counts in nanoseconds, behind TLS.
import { readFileSync } from "node:fs";
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import { createSession } from "@tsfile-js/sql";
import { afterAll, expect, test } from "vitest";
import { runWithPythonClient } from "../services/iotdb/sql.js";
import { makeCertificate } from "../support/certificate.js";
import { scratchFolder } from "../support/scratch.js";
import { iotdbService } from "../support/services.js";
import { checkPushdown } from "./iotdb-pushdown.js";
import { cellsOf, COLUMNS, parseFloats, sampleRows, timesFrom } from "./iotdb-samples.js";

const { keys, passphrase, certificate } = await makeCertificate(scratchFolder());
const { url } = await iotdbService({
  timestamp_precision: "ns",
  enable_thrift_ssl: "true",
  key_store_path: keys,
  key_store_pwd: passphrase,
});
const ca = readFileSync(certificate, "utf8");
const python = (sql: string) => runWithPythonClient({ url, database: "db", certificate }, sql);
const db = await connectIoTDB({ urls: url, database: "db", tls: { ca } });
const spark = createSession();
const plain = createSession({ config: { "tsfile.pushdown": false } });
afterAll(() => Promise.all([db.close(), spark.stop(), plain.stop()]));
await db.execute("create database db");

test("times keep every digit", async () => {
  const rows = sampleRows(timesFrom(1_700_000_000_123_456_789n, 24), 1);
  await db.execute(`create table t ${COLUMNS}`);
  await db.insert("t", rows);
  const [theirs] = await python("select * from t order by time");
  expect(parseFloats(theirs, rows.schema)).toEqual(cellsOf(rows));
  expect(cellsOf(await db.query("select * from t order by time"))).toEqual(cellsOf(rows));
  expect(db.timePrecision).toBe("ns");
  const [time] = (await db.describe("t", { timeAs: "timestamp" })).fields;
  expect(String(time.type)).toBe("Timestamp<NANOSECOND, UTC>");
});

test("the session writes a timestamp in the server's unit, and groups by it", async () => {
  await db.execute("create table s (g string tag, v int32 field)");
  await spark.execute(
    `create table s using iotdb options (iotdb.url ?, iotdb.database 'db', iotdb.table 's', iotdb.tls.ca ?);
     insert into s values (timestamp '2024-01-01 00:00:00.000001', 'a', 1)`,
    [url, ca],
  );
  expect(await python("select * from s")).toEqual([[["1704067200000001000", "a", "1"]]]);
  const buckets = spark.sql(
    "select time - pmod(time, 1000000) as start, sum(v) as n from s group by 1",
  );
  expect(await buckets.collect()).toEqual([{ start: 1704067200000000000n, n: 1n }]);
});

test("pushdown tells apart times that are one double", async () => {
  await db.execute(`create table close ${COLUMNS}`);
  await db.insert("close", sampleRows(timesFrom(1_700_000_000_123_456_789n, 200), 2));
  const options = {
    "iotdb.url": url,
    "iotdb.database": "db",
    "iotdb.table": "close",
    "iotdb.tls.ca": ca,
  };
  for (const session of [spark, plain])
    session.read.format("iotdb").options(options).load().createOrReplaceTempView("t");
  await checkPushdown(spark, plain);
});

test("an unknown certificate, and no TLS at all, are named", async () => {
  await expect(connectIoTDB({ urls: url, tls: true })).rejects.toThrow("self-signed certificate");
  await expect(connectIoTDB({ urls: url })).rejects.toThrow("TLS");
});
