import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readTsFile } from "@tsfile-js/core";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createSession } from "../dist/index.js";
import { tsFileSource } from "../dist/connectors/tsfile/source.js";

const PLANT = fileURLToPath(new URL("../../../examples/plant.tsfile", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "tsfile-source-"));
const spark = createSession();
afterEach(() => vi.restoreAllMocks());
afterAll(async () => {
  await spark.stop();
  rmSync(folder, { recursive: true });
});

const view = (path, options) =>
  `create or replace temp view v using tsfile options (path '${path}', ${options});`;

describe("pushdown", () => {
  test("filters the downsampled rows, not the rows to downsample", async () => {
    const all = await readTsFile(PLANT, { downsample: 3 });
    const kept = [...all.getChild("power")].filter((power) => power !== null && power < 40);
    const pushed = await readTsFile(PLANT, { downsample: 3, filter: "power < 40" });
    const query = `${view(PLANT, "downsample 3")} select power from v where power < 40`;
    expect((await spark.sql(query).collect()).map(({ power }) => power)).toEqual(kept);
    expect([...pushed.getChild("power")].filter((power) => power !== null)).not.toEqual(kept);
  });

  test.each(["power > 40.1", "not (power between 1 and 4e1)", "device like 'p%' or power is null"])(
    "joins the text filter %s with the query's",
    async (filter) => {
      const options = [
        ["path", PLANT],
        ["filter", filter],
      ];
      expect(
        tsFileSource(
          { format: "tsfile", options },
          { signal: new AbortController().signal },
        ).accepts({ op: "is null", column: "a" }),
      ).toBe(true);
      const { numRows } = await readTsFile(PLANT, { filter: `(${filter}) and site = 'osaka'` });
      const query = `${view(PLANT, `filter "${filter}"`)} select time from v where site = 'osaka'`;
      expect(numRows).toBeGreaterThan(0);
      expect(await spark.sql(query).collect()).toHaveLength(numRows);
    },
  );
});

describe("options as text", () => {
  test("a comma in backquotes does not split a list", async () => {
    const run = (list) => spark.execute(view(PLANT, `columns '${list}'`));
    await expect(run("time, `a,b`")).rejects.toThrow("`a,b`");
    await expect(run("time, `a")).rejects.toThrow("not closed");
    await expect(run("")).rejects.toThrow("must be a name");
  });

  test("headers reach the server", async () => {
    const server = createServer(({ headers }, response) => {
      if (headers.authorization !== "Bearer a" || headers["x_my-key"] !== "b") {
        response.writeHead(403).end();
      } else {
        response.end(readFileSync(PLANT));
      }
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    const options =
      "Header.Authorization 'Bearer a', 'header.x_my-key' 'b', timeout 9000, " +
      "webhdfs_port 9870, merge false, recover true";
    const url = `http://127.0.0.1:${server.address().port}/plant.tsfile`;
    expect(await spark.sql(`${view(url, options)} select time from v`).count()).toBe(4275);
  });
});

describe("a warning", () => {
  const torn = join(folder, "torn.tsfile");
  copyFileSync(PLANT, torn);
  writeFileSync(`${torn}.mods`, "DELE");

  test.each(["schema", "collect", "count", "toArrow", "show"])("comes once for %s", async (act) => {
    vi.spyOn(console, "log").mockImplementation(() => undefined);
    const onWarning = vi.fn();
    const frame = spark.read.tsfile(torn, { onWarning, limit: 1 });
    await frame[act]();
    expect(onWarning).toHaveBeenCalledTimes(1);
    await frame[act]();
    expect(onWarning).toHaveBeenCalledTimes(2);
  });

  test("comes once for a script that reads the file in several places", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    const query = `select time from v union select time from v union select time from tsfile.\`${torn}\``;
    await spark.sql(view(torn, "limit 1") + query).collect();
    expect(warn).toHaveBeenCalledTimes(1);
  });
});

// Each of these fails before any request is made.
test.each([
  "select from tsfile.`http://127.0.0.1/a?sig=hunter2` where",
  "select * from tsfile.`http://127.0.0.1/a?x='1' &sig=hunter2` where",
  "select * from tsfile.`http://me:hunter2@127.0.0.1/a` where",
  "select * from tsfile.`http://127.0.0.1/a?sig=hunter2",
  "select * from `http://127.0.0.1/a?sig=hunter2`",
  "select * from tsfile.http://127.0.0.1/a?sig=hunter2",
  view("http://127.0.0.1/a?sig=hunter2", "nope 1"),
  view("a", "header.A 'hunter2', nope 1"),
  view("a", "'header.A' = 'x, ' \"hunter2\", nope 1"),
  view("a", "header.`X-A` 'it\\'s) hunter2', nope 1"),
  view("a", "header.X-A 'hunter2'"),
  view("a", "header.A hunter2"),
  view("a", "header.A 'hunter2"),
  view("a", "'header.A: hunter2'"),
  view("a", "headers 'A: hunter2'"),
  "create temp view v using tsfile options (path 'a, header.A 'hunter2')",
])("the error for %s keeps the secret", async (text) => {
  const error = await spark.execute(text).catch((failure) => failure);
  expect(error.message).toContain("(line 1");
  expect(error.message).not.toMatch(/hunt|ter2/);
});

test("an error still shows the SQL around a secret", async () => {
  const frame = spark.sql("select * from tsfile.`http://127.0.0.1/a?s=1` where");
  await expect(frame.schema()).rejects.toThrow("tsfile.`http://127.0.0.1/a?***` where");
});

test.each([[[PLANT]], [["narrow"]], [[true, { limit: 1 }]]])("%j is not dropped", (rest) => {
  expect(() => spark.read.tsfile(PLANT, ...rest)).toThrow(/one array/);
});
