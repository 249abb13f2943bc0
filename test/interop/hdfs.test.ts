import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type ReadOptions, readTsFile, scanTsFile, type Source } from "@tsfile-js/core";
import { createSession } from "@tsfile-js/sql";
import {
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  onTestFinished,
  test,
  vi,
} from "vitest";
import { writeWithJava } from "../generators/write-rows.js";
import { hdfsFiles } from "../services/hdfs/files.js";
import { siteXml } from "../services/hdfs/site-xml.js";
import { freePorts } from "../services/ports.js";
import { COMMAND, CORPUS, EXAMPLE } from "../support/paths.js";
import { attempt, run } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { hdfsService } from "../support/services.js";

const BLOCK_SIZE = 2 ** 20;
// Listings come two names at a time, so that every directory here needs paging.
const hdfs = await hdfsService({ "dfs.blocksize": BLOCK_SIZE, "dfs.ls.limit": 2 });
const files = hdfsFiles(hdfs);
const local = scratchFolder();
const [closedPort] = await freePorts(1);

const RPC = `hdfs://127.0.0.1:${hdfs.rpcPort}`;
const WEB = `webhdfs://127.0.0.1:${hdfs.webPort}`;
const TWO = readFileSync(join(CORPUS, "examples", "two-devices.tsfile"));
const THREE = readFileSync(join(CORPUS, "examples", "three-devices.tsfile"));
const ODD_NAMES = ["a b+c", "100%", "a%41", "q?x#y", "a&b=c;d", "{x}[y]*", "back\\slash", "温度😀"];
const LARGE_ROWS = 400_000;

/** Puts a file at the same path in HDFS and in the local folder. */
async function putBoth(path: string, data: Uint8Array | string) {
  mkdirSync(dirname(local + path), { recursive: true });
  writeFileSync(local + path, data);
  await files.put(path, data);
}

async function rowsOf(source: Source, options?: ReadOptions) {
  const table = await readTsFile(source, options);
  return table.toArray().map((row) => row.toJSON());
}

/** Checks that HDFS gives the rows that the local copy gives, and returns them. */
async function expectLocalRows(path: string, options?: ReadOptions) {
  const rows = await rowsOf(WEB + path, options);
  expect(rows.length).toBeGreaterThan(0);
  expect(rows).toEqual(await rowsOf(local + path, options));
  return rows;
}

function failure(code: string, message: RegExp) {
  return { code, message: expect.stringMatching(message) };
}

function useSiteFiles(hdfsSite: Record<string, string>, coreSite: Record<string, string> = {}) {
  const folder = mkdtempSync(join(local, "conf-"));
  writeFileSync(join(folder, "hdfs-site.xml"), siteXml(hdfsSite));
  writeFileSync(join(folder, "core-site.xml"), siteXml(coreSite));
  vi.stubEnv("HADOOP_CONF_DIR", folder).stubEnv("TSFILE_WEBHDFS_PORT", undefined);
}

async function writeLargeFile(file: string) {
  const flushes = Array.from({ length: 8 }, (_, flush) => {
    const rows = Array.from({ length: LARGE_ROWS / 8 }, (_, index) => {
      const row = (flush * LARGE_ROWS) / 8 + index;
      return { time: BigInt(row), cells: [row / 4] };
    });
    return [{ target: "root.a.b", device: "root.a.b", rows }];
  });
  await writeWithJava(file, {
    model: "tree",
    columns: [
      {
        name: "v",
        category: "FIELD",
        type: "DOUBLE",
        encoding: "PLAIN",
        compressor: "UNCOMPRESSED",
      },
    ],
    flushes,
  });
  return readFileSync(file);
}

beforeAll(async () => {
  await putBoth("/plant.tsfile", readFileSync(EXAMPLE));
  await putBoth("/data/site=a b/day=1/part-0.tsfile", TWO);
  await putBoth("/data/site=a b/day=2/part-0.tsfile", TWO);
  await putBoth("/data/site=c/day=1/no-extension", TWO);
  await putBoth("/data/site=c/day=1/notes.txt", "These notes are no TsFile.");
  await putBoth("/data/site=c/day=1/empty", "");
  await putBoth("/data/_temporary/part-0.tsfile", TWO);
  await putBoth("/data/_SUCCESS", "");
  await putBoth("/large.tsfile", await writeLargeFile(join(local, "large.tsfile")));
});

// A port that goes astray leads here, and never to Hadoop's default.
beforeEach(() => {
  vi.stubEnv("TSFILE_WEBHDFS_PORT", String(closedPort)).stubEnv("HADOOP_CONF_DIR", undefined);
});
afterEach(() => vi.unstubAllEnvs());

describe("sources", () => {
  test("a file", async () => {
    await expectLocalRows("/plant.tsfile");
  });

  test("a directory, with its partitions and without what is not data", async () => {
    const rows = await expectLocalRows("/data");
    expect(rows).toHaveLength(3 * (await rowsOf(TWO)).length);
    const partitions = new Set(rows.map(({ site, day }) => `${site}/${day}`));
    expect([...partitions]).toEqual(["a b/1", "a b/2", "c/1"]);
    await expectLocalRows("/data/", { filter: "day = 2" });
  });

  test.each([
    ["/data/*/day=?/*.tsfile", 2],
    ["/data/site={c,d}/day=[0-9]", 1],
    ["/data/**/part-*", 2],
  ])("the glob %s", async (glob, count) => {
    expect(await expectLocalRows(glob)).toHaveLength(count * (await rowsOf(TWO)).length);
  });

  test("deletions beside a file", async () => {
    await putBoth("/deleted/a.tsfile", TWO);
    await putBoth("/deleted/a.tsfile.mods", `DELETION,root.ln.**,${TWO.length},0,3\n`);
    const all = await rowsOf(TWO);
    const kept = all.filter((row) => row.time > 3n);
    expect(kept.length).toBeLessThan(all.length);
    expect(await expectLocalRows("/deleted")).toEqual(kept);
    expect(await expectLocalRows("/deleted/a.tsfile")).toEqual(kept);
  });

  test("odd names, alone and across the batches of a listing", async () => {
    const expected = await rowsOf(TWO);
    for (const name of ODD_NAMES) {
      // Whichever of the two ends a batch, the name goes back to the server.
      await files.put(`/odd/${name}`, TWO);
      await files.put(`/odd/${name}2`, TWO);
      expect(await rowsOf(`${WEB}/odd/${name}`)).toEqual(expected);
      expect(await rowsOf(new URL(`${WEB}/odd/${encodeURIComponent(name)}`))).toEqual(expected);
    }
    expect(await rowsOf(`${WEB}/odd`)).toHaveLength(2 * ODD_NAMES.length * expected.length);
  });

  test("two spellings of an accent are two files", async () => {
    await files.put("/accents/\u00e9", TWO);
    await files.put("/accents/e\u0301", THREE);
    expect(await rowsOf(`${WEB}/accents/\u00e9`)).toEqual(await rowsOf(TWO));
    expect(await rowsOf(`${WEB}/accents/e\u0301`)).toEqual(await rowsOf(THREE));
  });

  test("a snapshot", async () => {
    await files.put("/frozen/a.tsfile", TWO);
    await files.call("PUT", "/frozen", { op: "ALLOWSNAPSHOT" });
    await files.call("PUT", "/frozen", { op: "CREATESNAPSHOT", snapshotname: "before" });
    await files.put("/frozen/a.tsfile", THREE);
    expect(await rowsOf(`${WEB}/frozen/.snapshot/before`)).toEqual(await rowsOf(TWO));
  });

  test("a file of several blocks, whole and in part", async () => {
    const { BlockLocations } = await files.call("GET", "/large.tsfile", {
      op: "GETFILEBLOCKLOCATIONS",
    });
    expect(BlockLocations.BlockLocation.length).toBeGreaterThan(2);

    const table = await readTsFile(`${WEB}/large.tsfile`);
    const values: Float64Array = table.getChild("root.a.b.v")?.toArray();
    expect(values).toHaveLength(LARGE_ROWS);
    expect(values.findIndex((value, row) => value !== row / 4)).toBe(-1);
    expect(await rowsOf(`${WEB}/large.tsfile`, { from: 200_002, to: 200_003 })).toEqual([
      { time: 200_002n, "root.a.b.v": 50_000.5 },
    ]);
  });
});

describe("the port", () => {
  const address = `127.0.0.1:${hdfs.webPort}`;

  async function expectPlant(url: string, options?: ReadOptions) {
    expect(await rowsOf(url, { ...options, limit: 5 })).toEqual(
      await rowsOf(EXAMPLE, { limit: 5 }),
    );
  }

  test("from the option", async () => {
    await expectPlant(`${RPC}/plant.tsfile`, { webhdfsPort: hdfs.webPort });
  });

  test("from the environment", async () => {
    vi.stubEnv("TSFILE_WEBHDFS_PORT", String(hdfs.webPort));
    await expectPlant(`${RPC}/plant.tsfile`);
  });

  test("from hdfs-site.xml, and the host from core-site.xml", async () => {
    useSiteFiles({ "dfs.namenode.http-address": address }, { "fs.defaultFS": RPC });
    await expectPlant(`${RPC}/plant.tsfile`);
    await expectPlant("hdfs:///plant.tsfile");
  });

  test("from a nameservice, past a dead NameNode and a standby", async () => {
    useSiteFiles({
      "dfs.ha.namenodes.plant": "dead,standby,active",
      "dfs.namenode.http-address.plant.dead": `127.0.0.1:${closedPort}`,
      "dfs.namenode.http-address.plant.standby": `127.0.0.1:${hdfs.standbyWebPort}`,
      "dfs.namenode.http-address.plant.active": address,
    });
    await expectPlant("hdfs://plant/plant.tsfile");
  });

  test.each([
    ["the RPC port", hdfs.rpcPort, /RPC port.*webhdfsPort.*TSFILE_WEBHDFS_PORT/],
    ["a closed port", closedPort, /refused the connection.*webhdfsPort.*TSFILE_WEBHDFS_PORT/],
    ["a standby's port", hdfs.standbyWebPort, /standby NameNode.*HADOOP_CONF_DIR/],
  ])("%s says what to set", async (_, webhdfsPort, message) => {
    const reading = readTsFile(`${RPC}/plant.tsfile`, { webhdfsPort });
    await expect(reading).rejects.toMatchObject(failure("IO_ERROR", message));
  });

  test("swebhdfs: does not fall back to plain HTTP", async () => {
    const reading = readTsFile(`s${WEB}/plant.tsfile`);
    await expect(reading).rejects.toMatchObject(failure("IO_ERROR", /TLS.*HTTPS port/));
  });
});

describe("failures", () => {
  test.each(["/nothing", "/plant.tsfile/below", "/data/*.nothing"])(
    "%s is missing",
    async (path) => {
      const error = { code: "NOT_FOUND", message: expect.stringContaining(WEB + path) };
      await expect(readTsFile(WEB + path)).rejects.toMatchObject(error);
    },
  );

  test.each([
    ["/closed-file", "/closed-file/a.tsfile"],
    ["/closed-folder", "/closed-folder"],
  ])("a denied permission in %s says what to set", async (folder, closed) => {
    await files.put(`${folder}/a.tsfile`, TWO);
    await files.call("PUT", closed, { op: "SETOWNER", owner: "owner" });
    await files.call("PUT", closed, { op: "SETPERMISSION", permission: "700" });

    vi.stubEnv("HADOOP_USER_NAME", "guest");
    const denied = failure("IO_ERROR", /permission is denied to guest.*Set HADOOP_USER_NAME/);
    await expect(readTsFile(`${WEB}${folder}/a.tsfile`)).rejects.toMatchObject(denied);
    await expect(readTsFile(WEB + folder)).rejects.toMatchObject(denied);
    vi.stubEnv("HADOOP_USER_NAME", "owner");
    expect(await rowsOf(WEB + folder)).toEqual(await rowsOf(TWO));
  });

  test("a user name that Hadoop refuses says what to set", async () => {
    vi.stubEnv("HADOOP_USER_NAME", "two words");
    const refused = failure("IO_ERROR", /refuses the user's name.*HADOOP_USER_NAME/);
    await expect(readTsFile(`${WEB}/plant.tsfile`)).rejects.toMatchObject(refused);
  });

  const large = () => readFileSync(join(local, "large.tsfile"));
  const newlength = String(BLOCK_SIZE);

  test.each<[string, (path: string) => Promise<unknown>]>([
    ["replaced by one of its size", (path) => files.put(path, large())],
    ["truncated", (path) => files.call("POST", path, { op: "TRUNCATE", newlength })],
    ["appended to", (path) => files.call("POST", path, { op: "APPEND" }, "more")],
    ["removed", (path) => files.call("DELETE", path, { op: "DELETE" })],
  ])("a file that is %s during a scan ends it", async (name, change) => {
    const path = `/changing/${name}`;
    await files.put(path, large());
    // The scan reaches this file only after the first, but has read its metadata by then.
    const sources = [...Array<string>(12).fill(`${WEB}/large.tsfile`), WEB + path];
    const batches = scanTsFile(sources)[Symbol.asyncIterator]();
    await batches.next();
    await change(path);

    const readRest = async () => {
      while (!(await batches.next()).done);
    };
    const changed = failure("IO_ERROR", /changing.* while it was being read/);
    await expect(readRest()).rejects.toMatchObject(changed);
  });
});

describe("the command and the session", () => {
  test("tsfile cat", async () => {
    const cat = (...args: string[]) =>
      run(process.execPath, [COMMAND, "cat", ...args, "--format", "ndjson"]);
    for (const path of ["/plant.tsfile", "/data", "/data/*/day=?"]) {
      const remote = await cat(RPC + path, "--webhdfs-port", String(hdfs.webPort));
      expect(remote).toContain('"time":');
      expect(remote).toBe(await cat(local + path));
    }
  });

  test("tsfile cat with the wrong port", async () => {
    const source = `webhdfs://127.0.0.1:${hdfs.rpcPort}/plant.tsfile`;
    const outcome = await attempt(process.execPath, [COMMAND, "cat", source]);
    const stderr = expect.stringMatching(/RPC port.*must be the NameNode's HTTP port/);
    expect(outcome).toEqual({ status: 1, stdout: "", stderr });
  });

  test("spark.sql", async () => {
    const spark = createSession();
    onTestFinished(() => spark.stop());
    const count = (await rowsOf(TWO)).length;

    spark.read.tsfile(`${RPC}/data`, { webhdfsPort: hdfs.webPort }).createOrReplaceTempView("t");
    const query = "select site, cast(count(*) as int) n from t group by site order by site";
    expect(await spark.sql(query).collect()).toEqual([
      { site: "a b", n: 2 * count },
      { site: "c", n: count },
    ]);

    const byPath = `select cast(count(*) as int) n from tsfile.\`${WEB}/data/*/day=1\``;
    expect(await spark.sql(byPath).collect()).toEqual([{ n: 2 * count }]);
  });
});
