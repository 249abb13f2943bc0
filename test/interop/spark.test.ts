// The session on a real Spark cluster of two workers, beside real HDFS and IoTDB.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { connect } from "node:net";
import { basename, join } from "node:path";
import { createServer } from "node:tls";
import { readTsFile } from "@tsfile-js/core";
import { connectIoTDB } from "@tsfile-js/core/iotdb";
import { createSession } from "@tsfile-js/spark";
import type { DataFrame, Session } from "@tsfile-js/sql";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { describeRecordedAnswers } from "../../packages/sql/test/recorded-answers.js";
import { dumpWithJava } from "../oracle/oracle.js";
import { hdfsFiles } from "../services/hdfs/files.js";
import { dropSession, relayTo } from "../services/spark/faults.js";
import { makeCertificate } from "../support/certificate.js";
import { furnish, runBlock } from "../support/doc-examples.js";
import { codeBlocks } from "../support/markdown.js";
import { COMMAND, CORPUS, EXAMPLE, ROOT } from "../support/paths.js";
import { allProcesses, descendantsOf } from "../support/process-tree.js";
import { attempt } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { sendFile, serve } from "../support/server.js";
import { hdfsService, iotdbService, sparkService } from "../support/services.js";

const TOKEN = "t0ken-of-the-cluster";
const PASSWORD = "Pass-w0rd_of_spark";
const TREE = join(CORPUS, "v4-tree", "java-2.4.0-plant.tsfile");

const folder = scratchFolder();
/** The workers find Node through this link, so that a test can take it away. */
const node = join(folder, "node");
fs.symlinkSync(process.execPath, node);

const [cluster, hdfs, iotdb] = await Promise.all([
  sparkService({
    "spark.connect.authenticate.token": TOKEN,
    "spark.executorEnv.TSFILE_NODE": node,
    // So that every longer query is read in several streams.
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "2s",
    "spark.connect.grpc.maxInboundMessageSize": 8 * 2 ** 20,
  }),
  hdfsService(),
  iotdbService(),
]);
vi.stubEnv("HADOOP_USER_NAME", hdfs.superuser);
const HDFS = `webhdfs://127.0.0.1:${hdfs.webPort}`;
await hdfsFiles(hdfs).put("/data/tree.tsfile", fs.readFileSync(TREE));
await hdfsFiles(hdfs).put("/data/plant.tsfile", fs.readFileSync(EXAMPLE));

const remote = `${cluster.url}/;token=${TOKEN}`;
const spark = createSession({ remote, config: { "spark.sql.files.minPartitionNum": 2 } });
const local = createSession();
afterAll(() => Promise.all([spark.stop(), local.stop()]));

/** The worker of each task that the work has run. */
async function workersOf(work: () => Promise<unknown>) {
  const start = cluster.driverLog().length;
  await work();
  const ended = cluster
    .driverLog()
    .slice(start)
    .matchAll(/Finished task .*\(executor (\d+)\)/g);
  return new Set(Array.from(ended, ([, id]) => id));
}

async function expectSame(build: (session: Session) => DataFrame) {
  const rows = await build(local).collect();
  expect(rows.length).toBeGreaterThan(0);
  expect(await build(spark).collect()).toEqual(rows);
}

const onWorkers = (pattern: RegExp) =>
  cluster.workerPids
    .flatMap((pid) => descendantsOf(pid))
    .filter(({ command }) => pattern.test(command));
const nodeProcesses = () => allProcesses().filter(({ command }) => command.startsWith(`${node} `));

/** Serves the example, but keeps the workers waiting until it is released. */
async function slowServer() {
  const held: (() => void)[] = [];
  const state = { isHolding: true };
  const passwords = new Set();
  const server = await serve((request, response) => {
    passwords.add(request.headers["x-password"]);
    const answer = () =>
      request.url === "/plant.tsfile"
        ? sendFile(request, response, fs.readFileSync(EXAMPLE))
        : response.writeHead(404).end();
    if (state.isHolding && nodeProcesses().length > 0) held.push(answer);
    else answer();
  });
  return {
    ...server,
    passwords,
    whenHolding: () => expect.poll(() => nodeProcesses().length, { timeout: 60_000 }).toBe(2),
    release() {
      state.isHolding = false;
      for (const answer of held) answer();
    },
  };
}

describe("recorded answers", () => {
  describeRecordedAnswers(() => createSession({ remote }));
});

describe("reading", () => {
  test.each([
    ["wide", "tree", {}],
    ["narrow", "tree", { form: "narrow", timeAs: "timestamp" }],
    ["table", "plant", {}],
  ] as const)("%s data from HDFS, on both workers", async (_, name, options) => {
    const read = (session: Session) => session.read.tsfile(`${HDFS}/data/${name}.tsfile`, options);
    expect((await workersOf(() => expectSame(read))).size).toBe(2);
  });

  test("merged IoTDB folders", async () => {
    await expectSame((session) => session.read.tsfile(join(CORPUS, "iotdb-data", "tree"), true));
    await expectSame((session) =>
      session.read.tsfile(join(CORPUS, "iotdb-data", "table"), { table: "t1" }),
    );
  });

  test("each scan has its own columns, filter and totals", async () => {
    const table = `tsfile.\`${EXAMPLE}\``;
    await expectSame((session) =>
      session.sql(`
        select device, count(*), max(power), sum(rpm), round(avg(pressure), 6) from ${table} where site = 'osaka' group by 1
        union all select 'all', count(*), min(power), 0, 0 from ${table} where pressure > 4.89
        union all select 'few', count(*), 0, 0, 0 from (select 1 from ${table} limit 7)
        union all select 'none', count(rpm), max(power), sum(rpm), avg(rpm) from ${table} where site = 'oslo'
        order by 1`),
    );
  });

  test("rows from memory and from CSV join with a file", async () => {
    fs.writeFileSync(join(folder, "sites.csv"), "site,country\nosaka,JP\naustin,US\n");
    await expectSame((session) =>
      session.read
        .tsfile(EXAMPLE)
        .join(session.read.csv(join(folder, "sites.csv"), { header: true }), "site")
        .join(session.createDataFrame([{ country: "JP", since: new Date(1500) }]), "country")
        .select("since", "device", "time")
        .orderBy("device", "time")
        .limit(3),
    );
  });

  test("tables from memory that are too large only together are refused", async () => {
    const noise = () => spark.createDataFrame([{ text: randomBytes(4e6).toString("base64") }]);
    await expect(noise().union(noise()).collect()).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
      message: expect.stringContaining("maxInboundMessageSize"),
    });
  });
});

describe("time series", () => {
  const plant = `tsfile.\`${EXAMPLE}\``;
  const one = (device: string) => `(select time, power from ${plant} where device = '${device}')`;

  test.each([
    `select date_bin(6h, time) t, max(power) from ${plant} where time >= '2025-06-02 05:00' group by 1 order by 1`,
    `select device, last_by(rpm, pressure), round(integral(power, time, interval 1 hour), 6) from ${plant} group by 1 order by 1`,
    `select device, time, diff(time) step from ${plant} qualify step > 600000`,
    `select date_bin_gapfill(30m, time) t, device, max(rpm) from ${plant} group by 1, 2 fill method linear fill_group 2 order by 2, 1`,
    `select a.time, b.power from ${one("compressor-1")} a left asof join ${one("pump-1")} b match_condition (a.time >= b.time) order by 1`,
    `select * from (select site, power from ${plant}) pivot (max(power) for site in ('osaka'))`,
    `select * from (select site, power from ${plant}) pivot (max(power) for site)`,
  ])("%s", (sql) => expectSame((session) => session.sql(sql)));

  test("episodes", async () => {
    await expectSame((session) => session.read.tsfile(EXAMPLE).episodes("temperature > 70"));
  });
});

describe("writing", () => {
  test("each task writes a part to HDFS, which Apache's Java reader accepts", async () => {
    const summary = await spark.read.tsfile(EXAMPLE).write.tsfile(`${HDFS}/readings`);
    expect(summary).toMatchObject({ rows: 4275, tags: ["site", "device"] });

    const { call } = hdfsFiles(hdfs);
    const namesIn = async (path: string) =>
      (await call("GET", path, { op: "LISTSTATUS" })).FileStatuses.FileStatus.map(
        (one) => one.pathSuffix,
      );
    expect((await namesIn("/")).filter((name) => name.startsWith("."))).toEqual([]);
    const dumps: string[] = [];
    for (const name of await namesIn("/readings")) {
      const { Location } = await call("GET", `/readings/${name}`, { op: "OPEN" });
      fs.writeFileSync(
        join(folder, name),
        new Uint8Array(await (await fetch(Location)).arrayBuffer()),
      );
      dumps.push(await dumpWithJava(join(folder, name), "readings"));
    }
    expect(dumps).toHaveLength(2);
    expect(dumps.join("")).toBe(await dumpWithJava(EXAMPLE, "readings"));
  });

  test("a failed job leaves the old output whole, and tells our own message", async () => {
    const target = join(folder, "kept", "out");
    const rows = (time: string) =>
      spark.sql(
        `select ${time} as time, id % 2 as day, concat('d', id % 3) as name, id as v from range(100)`,
      );
    await rows("id div 6").write.partitionBy("day").tsfile(target);
    const before = fs.readdirSync(join(folder, "kept"), { recursive: true });
    expect(before.filter((path) => basename(String(path)).startsWith("part-"))).toHaveLength(4);

    const failing = rows("nullif(id, 77)")
      .write.mode("overwrite")
      .tsfile(target, { tags: ["name"] });
    await expect(failing).rejects.toMatchObject({
      code: "INVALID_DATA",
      message: expect.stringMatching(/^(?![^]*Traceback).*"time"/),
    });
    expect(fs.readdirSync(join(folder, "kept"), { recursive: true })).toEqual(before);
    expect((await readTsFile(target)).numRows).toBe(100);
  });
});

describe("IoTDB", () => {
  const access = {
    "iotdb.urls": iotdb.url,
    "iotdb.database": "factory",
    "iotdb.table": "readings",
  };
  const readings = (session: Session) => session.read.format("iotdb").options(access).load();

  test("a table is written, and read by time ranges on both workers", async () => {
    const db = await connectIoTDB({ urls: iotdb.url });
    await db.execute("create database factory");
    await db.execute(
      "create table factory.readings (device string tag, power double field, rpm int32 field)",
    );
    await db.close();

    const rows = spark.read.tsfile(EXAMPLE).select("time", "device", "power", "rpm");
    await rows.write.format("iotdb").options(access).save();
    const byDevice = (session: Session) =>
      readings(session).groupBy("device").max("rpm").orderBy("device");
    await expectSame(byDevice);
    let read: object[] = [];
    const workers = await workersOf(async () => (read = await readings(spark).collect()));
    const texts = (all: object[]) => all.map((row) => Object.values(row).join()).sort();
    expect(texts(read)).toEqual(
      texts(await local.read.tsfile(EXAMPLE).select("time", "device", "power", "rpm").collect()),
    );
    expect(workers.size).toBe(2);
  });
});

describe("connecting", () => {
  const tsfile = (url: string, env = {}) =>
    attempt(process.execPath, [COMMAND, "sql", "--remote", url, "select 1 + 1 as two"], {
      env: { ...process.env, ...env },
    });

  test("a wrong token is told, and not shown", async () => {
    const { status, stderr } = await tsfile(`${cluster.url}/;token=wr0ng`);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^(?!.*wr0ng).*Check the URL's token/),
    ]);
  });

  test("TLS needs a certificate that is trusted", async () => {
    const { keys, passphrase, certificate } = await makeCertificate(folder);
    const options = { pfx: fs.readFileSync(keys), passphrase, ALPNProtocols: ["h2"] };
    const proxy = createServer(options, (socket) => {
      const inner = connect(Number(cluster.url.split(":")[2]), "127.0.0.1");
      for (const side of [socket, inner]) side.on("error", () => undefined);
      socket.pipe(inner).pipe(socket);
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    const url = `sc://127.0.0.1:${Object(proxy.address()).port}/;use_ssl=true;token=${TOKEN}`;
    expect((await tsfile(url, { NODE_EXTRA_CA_CERTS: certificate })).stdout).toBe("two\n2\n");
    expect((await tsfile(url)).stderr).toMatch(/cannot be reached.*certificate/);
    proxy.close();
  });

  test("the manual's example runs", async () => {
    furnish(join(folder, "manual"));
    const blocks = codeBlocks(fs.readFileSync(join(ROOT, "docs", "cluster.md"), "utf8"));
    const [block] = blocks.filter(({ suite }) => suite);
    const code = block.code.replace("sc://host:15002", remote);
    expect((await runBlock({ ...block, code }, join(folder, "manual"))).trim()).toBe(
      block.output?.trim(),
    );
  });

  test("a cluster without Node says what to do", async () => {
    fs.rmSync(node);
    const count = spark.read
      .tsfile(EXAMPLE)
      .count()
      .finally(() => fs.symlinkSync(process.execPath, node));
    await expect(count).rejects.toThrow(/^The worker .* has no Node.js. Install/);
  });
});

describe("over a relay", () => {
  async function relayed() {
    const relay = await relayTo(cluster.url);
    const session = createSession({ remote: `${relay.url}/;token=${TOKEN}` });
    onTestFinished(() => session.stop().finally(relay.close));
    return { relay, session };
  }

  test("a result whose connection breaks has every row once", async () => {
    const { relay, session } = await relayed();
    relay.breakAfter(600_000, 3);
    const table = await session.sql("select id from range(400000)").toArrow();
    const ids = table.getChild("id")?.toArray() as BigInt64Array;
    expect(relay.breaks()).toBe(3);
    expect([ids.length, ids.every((id, row) => id === BigInt(row))]).toEqual([400_000, true]);
  });

  test("batches, which may be read with long pauses, fail where they are cut", async () => {
    const { relay, session } = await relayed();
    relay.breakAfter(600_000, 1);
    async function readAll() {
      for await (const batch of session.sql("select id from range(400000)").batches()) void batch;
    }
    await expect(readAll()).rejects.toMatchObject({ name: "TsFileError" });
    expect(relay.breaks()).toBe(1);
  });

  test("a session that the server has closed, or knows nothing of, is set up again", async () => {
    const { relay, session } = await relayed();
    session.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
    const hour = async () =>
      (await session.sql("select hour(timestamp_millis(id)) as h from range(1)").first())?.h;
    expect(await hour()).toBe(9);
    for (const isForgotten of [false, true]) {
      const dropped = relay.sessionId();
      await dropSession(cluster.url, TOKEN, dropped, { isForgotten });
      expect(await hour()).toBe(9);
      expect(relay.sessionId()).not.toBe(dropped);
    }
  });
});

describe("in mid-job", () => {
  test("a read's own signal interrupts the job", async () => {
    const server = await slowServer();
    const controller = new AbortController();
    const { signal } = controller;
    const rows = spark.read.tsfile(`${server.url}/plant.tsfile`, { signal }).collect();
    const failure = expect(rows).rejects.toMatchObject({ code: "ABORTED" });
    await server.whenHolding();
    controller.abort();
    await failure;
    await expect.poll(nodeProcesses, { timeout: 15_000 }).toEqual([]);
    await server.close();
  });

  test("a cancel interrupts the job, and stop() leaves no Node", async () => {
    const server = await slowServer();
    const own = createSession({ remote, config: { "spark.sql.files.minPartitionNum": 2 } });
    const controller = new AbortController();
    const rows = own.read
      .tsfile(`${server.url}/plant.tsfile`)
      .collect({ signal: controller.signal });
    const failure = expect(rows).rejects.toMatchObject({ code: "ABORTED" });
    await server.whenHolding();
    controller.abort();
    await failure;
    await own.stop();
    await expect.poll(nodeProcesses, { timeout: 15_000 }).toEqual([]);
    await server.close();
  });

  test("an executor is killed, and the write has every row once", async () => {
    const server = await slowServer();
    const target = join(folder, "survivor");
    const writing = spark.read
      .tsfile(`${server.url}/plant.tsfile`, { headers: { "x-password": PASSWORD } })
      .write.tsfile(target);
    await server.whenHolding();
    const [executor] = onWorkers(/CoarseGrainedExecutorBackend/);
    process.kill(executor.pid, "SIGKILL");
    server.release();

    expect(await writing).toMatchObject({ rows: 4275 });
    expect(cluster.driverLog()).toContain("ExecutorLostFailure");
    expect(server.passwords).toEqual(new Set([PASSWORD]));
    expect(cluster.driverLog()).not.toContain(PASSWORD);
    expect(await local.read.tsfile(target).collect()).toEqual(
      await local.read.tsfile(EXAMPLE).collect(),
    );
    await server.close();
  });
});
