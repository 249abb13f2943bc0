import { inspect } from "node:util";
import { tableFromArrays } from "apache-arrow";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectIoTDB } from "../../dist/iotdb.js";
import { blockOf, fakeServer, int32s, OK, resultOf, textColumn } from "./fake-server.js";

const connect = async (handlers, options = {}) =>
  connectIoTDB({ urls: await fakeServer(handlers), ...options });
const batchAt = (time) => tableFromArrays({ time: [time], v: [1] }).batches[0];
const firstPage = () => resultOf(["TEXT"], [blockOf(1, textColumn("a"))], true);
const silence = () => undefined;

describe("an insert", () => {
  test.each([{ 1: 400 }, { 1: 302, 3: [OK, { 1: 400 }] }])(
    "succeeds with the status %j",
    async (status) => {
      const db = await connect({ insertTablet: () => status });
      expect(await db.insert("t", batchAt(1))).toEqual({ rows: 1 });
    },
  );

  test.each([{ 1: 507 }, { 1: 302, 3: [OK, { 1: 507 }] }, { 1: 400, 3: [{ 1: 507 }] }])(
    "fails with %j, and counts what came before",
    async (status) => {
      const statuses = [OK, OK, status];
      const db = await connect({ insertTablet: () => statuses.shift() });
      await expect(db.insert("t", [1, 2, 3, 4].map(batchAt))).rejects.toMatchObject({
        status: 507,
        rowsStored: 2,
      });
    },
  );

  test("waits for a busy server", async () => {
    const statuses = [{ 1: 606 }, { 1: 302, 3: [{ 1: 602 }] }, OK];
    const db = await connect({ insertTablet: () => statuses.shift() });
    expect([await db.insert("t", batchAt(1)), statuses]).toEqual([{ rows: 1 }, []]);
  });

  test("can be cancelled while its data is stalled", async () => {
    const db = await connect({ insertTablet: () => OK });
    const controller = new AbortController();
    async function* batches() {
      yield batchAt(1);
      await new Promise(() => setTimeout(() => controller.abort(), 20));
    }
    await expect(db.insert("t", batches(), { signal: controller.signal })).rejects.toMatchObject({
      code: "ABORTED",
    });
  });

  test("counts the rows before a failure of its data", async () => {
    const db = await connect({ insertTablet: () => OK });
    const cause = new Error("The sensor fell off.");
    function* batches() {
      yield batchAt(1);
      throw cause;
    }
    await expect(db.insert("t", batches())).rejects.toMatchObject({ cause, rowsStored: 1 });
  });
});

describe("a query fails, and is not cut short, when the server", () => {
  test.each([
    ["forgets it", () => ({ 1: OK, 2: false, 7: false }), "SERVER_ERROR"],
    ["stays silent", silence, "TIMEOUT"],
    ["ends within a reply", (socket) => void socket.end(int32s(100, 1)), "CONNECTION_LOST"],
    ["announces a huge reply", (socket) => void socket.write(int32s(2 ** 30)), "LIMIT_EXCEEDED"],
    ["sends no Thrift", (socket) => void socket.write(int32s(4, 1)), "PROTOCOL"],
    [
      "sends another type",
      () => ({ 1: OK, 6: [blockOf(1, [1, Buffer.of(0, 0, 0, 0, 1)])] }),
      "PROTOCOL",
    ],
  ])("%s", async (_, fetchResultsV2, code) => {
    const db = await connect({ executeStatementV2: firstPage, fetchResultsV2 }, { timeout: 500 });
    await expect(db.query("select v from t")).rejects.toMatchObject({ code });
  });
});

test("a good end does not count once the server's time limit may have struck", async () => {
  const week = 7 * 86_400_000;
  const fetchResultsV2 = () => {
    vi.setSystemTime(Date.now() + week);
    return { 1: OK, 6: [blockOf(0)], 7: false };
  };
  onTestFinished(() => void vi.useRealTimers());
  const db = await connect({ executeStatementV2: firstPage, fetchResultsV2 });
  await expect(db.query("select v from t")).rejects.toMatchObject({ code: "TIMEOUT" });
});

test.each([
  [2 ** 29, undefined, "CONNECTION_LOST"],
  [2 ** 29 + 1, undefined, "LIMIT_EXCEEDED"],
  [2 ** 29 + 1, { frameBytes: 2 ** 30 }, "CONNECTION_LOST"],
])(
  "a reply that only announces %i bytes, with the limits %j, is %s",
  async (size, limits, code) => {
    const fetchResultsV2 = (socket) => void socket.end(int32s(size));
    const db = await connect({ executeStatementV2: firstPage, fetchResultsV2 }, { limits });
    await expect(db.query("select v from t")).rejects.toMatchObject({ code });
  },
);

test.each([
  ["INT32", "DOUBLE"],
  ["INT32", "TEXT"],
])("columns of %s and %s cannot share their values", async (...types) => {
  const block = blockOf(1, [1, Buffer.of(0, 0, 0, 0, 1)]);
  const db = await connect({
    executeStatementV2: () => ({ ...resultOf(types, [block]), 17: [0, 0] }),
  });
  await expect(db.query("select a, b from t")).rejects.toMatchObject({ code: "PROTOCOL" });
});

test("places for columns that the reply does not name are ignored", async () => {
  const db = await connect({ executeStatementV2: () => ({ 1: OK, 17: [0] }) });
  expect((await db.query("flush")).numCols).toBe(0);
});

test("a missing SELECT privilege is named", async () => {
  const db = await connect({ executeStatementV2: () => ({ 1: { 1: 803, 2: "Access Denied" } }) });
  await expect(db.query("select v from t")).rejects.toThrow('"root" lacks the SELECT privilege');
});

test("a silent first server is passed over", async () => {
  const urls = [
    await fakeServer({ getProperties: silence }),
    await fakeServer({ getProperties: () => ({ 3: "us" }) }),
  ];
  expect((await connectIoTDB({ urls, connectTimeout: 500 })).timePrecision).toBe("us");
});

test("a server with another unit of time is refused", async () => {
  const units = ["ms", "ns", "ns"];
  const db = await connect({ getProperties: () => ({ 3: units.shift() }) });
  await expect(Promise.all([db.describe("t"), db.describe("t")])).rejects.toThrow(
    "counts time in ns",
  );
});

test("calls that run or wait can be cancelled, and closing fails the rest", async () => {
  const db = await connect({ executeStatementV2: silence });
  const codesOf = (options) =>
    Array.from({ length: 8 }, () => db.execute("flush", options).catch(({ code }) => code));
  const cancelled = codesOf({ signal: AbortSignal.timeout(50) });
  const closed = codesOf({});
  expect(new Set(await Promise.all(cancelled))).toEqual(new Set(["ABORTED"]));
  await db.close();
  expect(new Set(await Promise.all(closed))).toEqual(new Set(["CLOSED"]));
});

test.each([
  { urls: "root:hunter2@host" },
  { urls: "jdbc:iotdb://host?password=hunter2" },
  { password: ["hunter2"] },
  "root:hunter2",
  { urls: [] },
])("%j is refused without a password in the error", async (options) => {
  const error = await connectIoTDB(options).catch((error) => error);
  expect(error.code).toBe("INVALID_OPTION");
  expect(inspect(error)).not.toContain("hunter2");
});

test("a locked user is told so", async () => {
  await expect(connect({ openSession: () => ({ 1: { 1: 822 } }) })).rejects.toMatchObject({
    code: "LOGIN_FAILED",
    message: expect.stringContaining("locked"),
  });
});

test("an unknown user is a failed login, but not in a statement", async () => {
  const refuse = () => ({ 1: { 1: 804, 2: "User bob does not exist" } });
  await expect(connect({ openSession: refuse })).rejects.toMatchObject({ code: "LOGIN_FAILED" });
  const db = await connect({ executeStatementV2: refuse });
  await expect(db.execute("drop user bob")).rejects.toMatchObject({ code: "SERVER_ERROR" });
});

test("a session that has dropped its own database is not used again", async () => {
  const openSession = vi.fn(() => ({ 1: OK, 3: 1n }));
  const replies = [{ 1: OK, 4: "dropDB" }, { 1: OK }, { 1: OK }];
  const executeStatementV2 = () => replies.shift();
  const db = await connect({ openSession, executeStatementV2 }, { database: "db" });
  await db.execute("drop database db");
  await db.execute("create database db");
  await db.execute("create table t (v int32 field)");
  expect(openSession).toHaveBeenCalledTimes(2);
});
