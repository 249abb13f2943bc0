import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import { Table, tableFromArrays, TimestampMicrosecond, vectorFromArray } from "apache-arrow";
import { afterAll, describe, expect, test, vi } from "vitest";
import { runWithJavaClient, runWithPythonClient } from "../services/iotdb/sql.js";
import { freePorts } from "../services/ports.js";
import { ROOT } from "../support/paths.js";
import { run } from "../support/processes.js";
import { iotdbService } from "../support/services.js";
import { bulkRows, cellsOf, COLUMNS, parseFloats, sampleRows, timesFrom } from "./iotdb-samples.js";

const QUERY_LIMIT_MS = 2000;
const iotdb = await iotdbService({
  // Each write is on the disk before it is confirmed, so a killed server keeps what it confirmed.
  wal_mode: "SYNC",
  query_timeout_threshold: QUERY_LIMIT_MS,
});
const access = { urls: [iotdb.url], database: "db" };
const python = (...statements: string[]) =>
  runWithPythonClient({ url: iotdb.url, database: "db" }, ...statements);
const db = await connectIoTDB(access);
afterAll(() => db.close());

const BULK = 1_000_000;
await db.execute("create database db");
await db.execute("create table bulk (d double field)");
await db.insert("bulk", bulkRows(0, BULK));

const failureOf = (work) =>
  work.then(
    () => expect.unreachable(),
    (error) => error,
  );
const countOf = async (table) => Number((await python(`select count(*) from ${table}`))[0][0][0]);
const running = async () =>
  cellsOf(await db.query("show queries")).filter((row) => row.join().includes("bulk"));
async function drain(batches) {
  let rows = 0;
  for await (const batch of batches) rows += batch.numRows;
  return rows;
}

describe("values", () => {
  test.each([1, 7, 8, 16, 64, 1001])(
    "%i rows of every type with nulls are stored and read exactly",
    async (count) => {
      const rows = sampleRows(timesFrom(-3n, count), count);
      await db.execute(`create table t${count} ${COLUMNS}`);
      expect(await db.insert(`T${count}`, rows)).toEqual({ rows: count });
      const query = `select * from t${count} order by time`;
      const [theirs] = await python(query);
      expect(parseFloats(theirs, rows.schema)).toEqual(cellsOf(rows));
      expect(cellsOf(await db.query(query))).toEqual(cellsOf(rows));
    },
  );

  test("what Python writes is read, with repeated columns and timestamps", async () => {
    await python(
      "create table p (g string tag, v float field)",
      "insert into p values (5, 'it''s', 2.2)",
    );
    const table = await db.query("select v, time, g, v from p", { timeAs: "timestamp" });
    expect(table.schema.fields.map(({ type }) => String(type))).toEqual([
      "Float32",
      "Timestamp<MILLISECOND, UTC>",
      "Utf8",
      "Float32",
    ]);
    expect(table.batches[0].data.children.map(({ length }) => length)).toEqual([1, 1, 1, 1]);
    expect(cellsOf(await db.query("select time, g, v from p"))).toEqual([
      ["5", "it's", Math.fround(2.2)],
    ]);
    expect((await db.query("select * from p where time > 5")).schema.names).toEqual([
      "time",
      "g",
      "v",
    ]);
  });

  test("names may hold quotes, % and _", async () => {
    await db.execute(`create table "a'b""%_" ("x""'%_" string tag, v int32 field)`);
    await db.insert(`a'b"%_`, tableFromArrays({ V: [3], time: [1], [`x"'%_`]: [`'"%_\\`] }));
    expect(await python(`select * from "a'b""%_"`)).toEqual([[["1", `'"%_\\`, "3"]]]);
    const { fields } = await db.describe(`a'b"%_`);
    expect(fields.map(({ name, metadata }) => [name, metadata.get("category")])).toEqual([
      ["time", "TIME"],
      [`x"'%_`, "TAG"],
      ["v", "FIELD"],
    ]);
  });

  test("a table that no tablet can name takes every type, or refuses the value", async () => {
    const rows = sampleRows(timesFrom(0n, 64), 1);
    const isLost = (cells) => cells.some((cell) => ["null", Infinity, -Infinity].includes(cell));
    await db.execute(`create table "line-1" ${COLUMNS}`);
    for (const [row, cells] of cellsOf(rows).entries()) {
      const inserting = db.insert("line-1", rows.slice(row, row + 1));
      if (isLost(cells)) await expect(inserting).rejects.toThrow("would store null");
      else await inserting;
    }
    const [theirs] = await python('select * from "line-1" order by time');
    expect(parseFloats(theirs, rows.schema)).toEqual(
      cellsOf(rows).filter((cells) => !isLost(cells)),
    );
  });

  test("rows out of order reach their time partitions, and the last of equals wins", async () => {
    const week = 7 * 86_400_000;
    await db.execute("create table late (v int32 field)");
    await db.insert("late", tableFromArrays({ time: [3 * week, 1, -week, 1], v: [1, 2, 3, 4] }));
    expect(await python("select time, v from late where time < 5 order by time")).toEqual([
      [
        [`${-week}`, "3"],
        ["1", "4"],
      ],
    ]);
  });

  test("long texts are spread over tablets", async () => {
    const txt = Array.from({ length: 300 }, () => "x".repeat(100_000));
    await db.execute("create table essays (txt text field)");
    await db.insert("essays", tableFromArrays({ time: txt.map((_, row) => row), txt }));
    expect(await python("select sum(length(txt)) from essays")).toEqual([[["30000000.0"]]]);
  });
});

describe("an insert that does not fit stores and creates nothing", () => {
  const micros = new Table({
    time: vectorFromArray([1.5], new TimestampMicrosecond()),
    i: vectorFromArray([1]),
  });
  test.each([
    ["absent", { time: [1], i: [1] }, "UNKNOWN_TABLE", "does not exist"],
    ["strict", { time: [1], ii: [1] }, "UNKNOWN_COLUMN", 'Did you mean "i"'],
    ["strict", { i: [1] }, "INVALID_DATA", "time column"],
    ["strict", { time: [1], i: ["x"] }, "INVALID_DATA", "is INT32"],
    ["strict", { time: [1, 2], i: [1, 1.5] }, "INVALID_DATA", "row 2"],
    ["strict", { time: [1], i: [2 ** 31] }, "INVALID_DATA", "does not fit"],
    ["strict", { time: [1], f: [1e300] }, "INVALID_DATA", "does not fit"],
    ["strict", { time: [1], d: [2n ** 53n + 1n] }, "INVALID_DATA", "does not fit"],
    ["strict", { time: [1, null], i: [1, 2] }, "INVALID_DATA", "time is null"],
    ["strict", micros, "INVALID_DATA", "the server's unit, ms"],
  ])("%#", async (table, data, code, words) => {
    await db.execute(`create table if not exists strict ${COLUMNS}`);
    const error = await failureOf(
      db.insert(table, data instanceof Table ? data : tableFromArrays(data)),
    );
    expect(error).toMatchObject({ code, rowsStored: 0, message: expect.stringContaining(words) });
    expect((await db.query("select * from strict")).numRows).toBe(0);
    expect((await db.describe("strict")).fields).toHaveLength(14);
    await expect(db.describe("absent")).rejects.toMatchObject({ code: "UNKNOWN_TABLE" });
  });
});

test("a write that the server takes only in part is an error", async () => {
  await db.execute("create table brief (d double field) with (ttl = 3600000)");
  const error = await failureOf(
    db.insert("brief", tableFromArrays({ time: [1, Date.now()], d: [1, 2] })),
  );
  expect(error).toMatchObject({
    status: 607,
    rowsStored: 0,
    message: expect.stringContaining("the next 2 may be"),
  });
});

describe("logins", () => {
  test("a wrong password is named, and not shown", async () => {
    const error = await failureOf(connectIoTDB({ ...access, password: "hunter2" }));
    expect(error).toMatchObject({
      code: "LOGIN_FAILED",
      message: expect.stringContaining("password"),
    });
    expect(inspect(error)).not.toContain("hunter2");
    expect(inspect(await failureOf(db.execute("create user bob 'hunter2'")))).not.toContain(
      "hunter2",
    );
  });

  test("a missing INSERT privilege is named", async () => {
    await runWithJavaClient(iotdb, "tree", ["create user alice 'alice_pw1'"]);
    const alice = await connectIoTDB({ ...access, username: "alice", password: "alice_pw1" });
    const error = await failureOf(alice.insert("bulk", bulkRows(0, 1)));
    expect(error).toMatchObject({
      code: "PERMISSION_DENIED",
      message: expect.stringContaining("INSERT privilege"),
    });
    expect(inspect([alice, error], { depth: 9, showHidden: true })).not.toContain("alice_pw1");
    await alice.close();
  });

  test("a dead first URL is passed over, and all dead ones are named", async () => {
    const dead = (await freePorts(2)).map((port) => `127.0.0.1:${port}`);
    const client = await connectIoTDB({ ...access, urls: [dead[0], iotdb.url] });
    expect((await client.query("select * from bulk limit 2")).numRows).toBe(2);
    await client.close();
    const error = await failureOf(connectIoTDB({ urls: dead }));
    expect(error.code).toBe("UNREACHABLE");
    for (const url of dead) expect(error.message).toContain(url);
  });

  test("an HTTP port is named as such, and gets no password", async () => {
    let received = "";
    const server = createServer().on("connection", (socket) =>
      socket.on("data", (bytes) => (received += bytes)),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    const urls = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    await expect(connectIoTDB({ urls, password: "hunter2" })).rejects.toThrow("is an HTTP port");
    server.close();
    expect(received).toContain("getProperties");
    expect(received).not.toContain("hunter2");
  });

  test("USE holds for every later call", async () => {
    const client = await connectIoTDB({ urls: iotdb.url });
    await expect(client.query("select * from bulk")).rejects.toThrow("Set the option `database`");
    await client.execute("use db");
    const tables = await Promise.all(
      [1, 2, 3].map((n) => client.query(`select * from bulk limit ${n}`)),
    );
    expect(tables.map(({ numRows }) => numRows)).toEqual([1, 2, 3]);
    await client.close();
  });
});

describe("scans", () => {
  test("run beside other calls, and may feed an insert", async () => {
    await db.execute("create table twin (d double field)");
    const copying = db.insert("twin", db.scan("select * from bulk where time < 200000"));
    const times = timesFrom(0n, 40);
    const answers = await Promise.all(
      times.map((time) => db.query(`select d from bulk where time = ${time}`)),
    );
    expect(answers.map(cellsOf)).toEqual(times.map((time) => [[Number(time)]]));
    await copying;
    expect(await countOf("twin")).toBe(200_000);
  });

  test("give every row to a reader who outlasts the server's time limit", async () => {
    async function readSlowly(limit: number) {
      const batches = db.scan(`select * from bulk limit ${limit}`);
      const { value: first } = await batches.next();
      // The server looks for overdue queries every two seconds.
      await sleep(QUERY_LIMIT_MS + 3000);
      return Number(first?.numRows) + (await drain(batches));
    }
    // The server holds all rows of the first, and is still making those of the second.
    expect(await Promise.all([150_000, BULK].map(readSlowly))).toEqual([150_000, BULK]);
  });

  test("free their query when left early", async () => {
    const batches = db.scan("select * from bulk");
    await batches.next();
    expect(await running()).toHaveLength(1);
    await batches.return();
    expect(await running()).toEqual([]);
  });

  test("can be cancelled", async () => {
    const controller = new AbortController();
    const batches = db.scan("select * from bulk", { signal: controller.signal });
    await batches.next();
    controller.abort();
    await expect(batches.next()).rejects.toMatchObject({ code: "ABORTED" });
    await vi.waitFor(async () => expect(await running()).toEqual([]), 10_000);
  });

  test("fail when someone kills their query", async () => {
    const batches = db.scan("select * from bulk");
    await batches.next();
    await db.execute("kill all queries");
    await expect(drain(batches)).rejects.toMatchObject({ name: "IoTDBError" });
  });

  test("fail when the client closes, which leaves no socket", async () => {
    const script = `
      import { createHook } from "node:async_hooks";
      import { connectIoTDB } from "@tsfile-js/core/iotdb";
      const handles = [];
      createHook({ init: (_, type, __, handle) => type === "TCPWRAP" && handles.push(handle) }).enable();
      const db = await connectIoTDB(${JSON.stringify(access)});
      const batches = db.scan("select * from bulk");
      await batches.next();
      await db.describe("bulk");
      const open = () => handles.filter(({ fd }) => fd >= 0).length;
      const before = open();
      await db.close();
      const after = open();
      const failure = await (async () => { for await (const _ of batches); })().catch((error) => error.code);
      console.log(before, after, failure);
      await connectIoTDB(${JSON.stringify(access)}); // An idle client does not keep Node alive.`;
    const env = { ...process.env, FORCE_COLOR: "0" };
    expect(
      await run(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT, env }),
    ).toBe("2 0 CLOSED\n");
  });
});

test("a killed server fails a read and a write, and is found again after its restart", async () => {
  await db.execute("create table cut (d double field)");
  const reading = db.scan("select * from bulk");
  await reading.next();
  async function* batches() {
    for (let start = 0; ; start += 1000) {
      if (start === 5000) await iotdb.killDataNode();
      yield* bulkRows(start, 1000).batches;
    }
  }
  const error = await failureOf(db.insert("cut", batches()));
  expect([4000, 5000]).toContain(error.rowsStored);
  expect(error.message).toContain(`The first ${error.rowsStored} rows are known to be stored`);
  await expect(drain(reading)).rejects.toMatchObject({ code: "CONNECTION_LOST" });

  await iotdb.startDataNode();
  expect(await drain(db.scan("select * from bulk"))).toBe(BULK);
  expect(await countOf(`cut where time < ${error.rowsStored}`)).toBe(error.rowsStored);
});
