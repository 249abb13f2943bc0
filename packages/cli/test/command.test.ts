import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { tableFromIPC } from "apache-arrow";
import { afterAll, describe, expect, test } from "vitest";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const COMMAND = pathOf("../dist/tsfile.js");
const PLANT = fs.readFileSync(pathOf("../../../examples/plant.tsfile"));
const PLANT_ROWS = 4275;
const MIDNIGHT = Date.UTC(2025, 5, 2);
const ENDLESS_QUERY =
  "select a.time from tsfile.`plant.tsfile` a, tsfile.`plant.tsfile` b, tsfile.`plant.tsfile` c";

const folder = fs.mkdtempSync(join(tmpdir(), "tsfile-cli-"));
fs.writeFileSync(join(folder, "plant.tsfile"), PLANT);
fs.writeFileSync(join(folder, "report.sql"), "select count(*) from tsfile.`plant.tsfile`");
afterAll(() => fs.rmSync(folder, { recursive: true }));

const run = (file, args, options) =>
  spawnSync(file, args, { cwd: folder, encoding: "utf8", ...options });
const tsfile = (...args) => run(process.execPath, [COMMAND, ...args]);
const start = (...args) => spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
const read = (name) => fs.readFileSync(join(folder, name));
const stagedFiles = () => fs.readdirSync(folder).filter((name) => name.startsWith("."));

test("verify fails a folder with an empty TsFile, which sql passes over with a warning", () => {
  fs.mkdirSync(join(folder, "crashed"));
  fs.writeFileSync(join(folder, "crashed/a.tsfile"), PLANT);
  fs.writeFileSync(join(folder, "crashed/b.tsfile"), "");
  fs.writeFileSync(join(folder, "crashed/notes.txt"), "");
  expect(tsfile("verify", "crashed")).toMatchObject({
    status: 1,
    stdout: "crashed/b.tsfile is empty, so it is not a TsFile.\n",
  });
  expect(tsfile("sql", "-- all of them\nselect count(*) n from tsfile.`crashed`")).toMatchObject({
    stdout: `n\n${PLANT_ROWS}\n`,
    stderr: "warning: crashed/b.tsfile is empty, so it is not a TsFile.\n",
  });
});

test("sql takes a memory limit and a count of threads", () => {
  const query = "select size(collect_list(id)) n from range(3000000)";
  expect(tsfile("sql", query, "--memory-limit", "1g", "--threads", "1").stdout).toBe(
    "n\n3000000\n",
  );
  expect(tsfile("sql", query, "--memory-limit", "16m").stderr).toContain("--memory-limit");
  expect(tsfile("sql", query, "--threads", "0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a whole number"),
  });
});

test("every command that reads or writes takes a count of threads", () => {
  fs.writeFileSync(join(folder, "threads.csv"), "time,power\n1,2.5\n");
  expect(tsfile("convert", "threads.csv", "threads.tsfile", "--threads", "1").status).toBe(0);
  for (const command of ["cat", "schema", "inspect", "verify", "plot"]) {
    expect(tsfile(command, "threads.tsfile", "--threads", "1").status).toBe(0);
  }
  expect(tsfile("convert", "threads.csv", "none.tsfile", "--threads", "0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--threads"),
  });
});

test("sql -f reads UTF-16, and refuses to guess a code page", () => {
  fs.writeFileSync(join(folder, "wide.sql"), "\ufeffselect 'é' as e", "utf16le");
  expect(tsfile("sql", "-f", "wide.sql").stdout).toBe("e\né\n");
  fs.writeFileSync(join(folder, "latin.sql"), "select 'é' as e", "latin1");
  expect(tsfile("sql", "-f", "latin.sql").stderr).toContain("Save the file as UTF-8");
});

test.each(["inputs/a.csv", "inputs", "inputs/*.csv"])(
  "sql -o does not replace a file of %s",
  (source) => {
    fs.mkdirSync(join(folder, "inputs"), { recursive: true });
    for (const name of ["inputs/a.csv", "answer.csv"])
      fs.writeFileSync(join(folder, name), "x\ny\n");
    const query = `create temp view v using csv options (path '${source}'); select count(*) n from v`;
    const refused = tsfile("sql", query, "-o", "inputs/a.csv");
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("also the input") });
    expect(fs.readdirSync(join(folder, "inputs"))).toEqual(["a.csv"]);
    expect(String(read("inputs/a.csv"))).toBe("x\ny\n");

    expect(tsfile("sql", query, "-o", "answer.csv").status).toBe(0);
    expect(String(read("answer.csv"))).toBe("n\n2\n");
  },
);

describe("cat", () => {
  test("applies every --where", () => {
    const [first, second] = ["site = 'osaka' or site = 'x'", "power > 40"];
    const { stdout } = tsfile("cat", "plant.tsfile", "--where", first, "--where", second);
    expect(stdout).toContain("osaka");
    expect(stdout).toBe(
      tsfile("cat", "plant.tsfile", "--where", `(${first}) and ${second}`).stdout,
    );
  });

  test("prints CSV in a pipe", () => {
    const result = tsfile("cat", "plant.tsfile", "--columns", "time,site", "--limit", "1");
    expect(result).toMatchObject({
      status: 0,
      stdout: `time,site\n${MIDNIGHT},austin\n`,
      stderr: "",
    });
  });

  test("writes the format of the output's extension", () => {
    expect(tsfile("cat", "plant.tsfile", "-o", "all.arrow").status).toBe(0);
    const table = tableFromIPC(read("all.arrow"));
    expect(table.numRows).toBe(PLANT_ROWS);
    expect(table.getChild("device").get(PLANT_ROWS - 1)).toBe("pump-3");
  });

  test("keeps the old output when it fails", () => {
    fs.writeFileSync(join(folder, "old.csv"), "old");
    expect(tsfile("cat", "missing.tsfile", "-o", "old.csv").status).toBe(1);
    expect([read("old.csv").toString(), stagedFiles()]).toEqual(["old", []]);
  });

  test("ends quietly when the pipe closes", async () => {
    const child = start("cat", "plant.tsfile", "--format", "ndjson");
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    child.stdout.once("data", () => child.stdout.destroy());
    expect([await once(child, "close"), stderr]).toEqual([[0, null], ""]);
  });
});

test.each([
  [2, "cat", "missing required argument"],
  [2, "cat plant.tsfile --frm wide", "--form"],
  [2, "cat plant.tsfile --form tall", "--form"],
  [2, "cat plant.tsfile --max bytes=1", "pageBytes"],
  [2, "cat plant.tsfile --format csv -o ./plant.tsfile", "also the input"],
  [2, "sql select(1) --format csv -o plant.tsfile", "replace the TsFile"],
  [2, "sql select(1) -f report.sql", "-f FILE"],
  [1, "cat missing.tsfile", "missing.tsfile"],
  [1, "cat plant.tsfile --max pagePoints=1", "--max pagePoints="],
  [1, "cat plant.tsfile -o missing/a.csv", 'Cannot write "missing/a.csv"'],
  [1, "sql selec", "selec"],
])("exits %i for: %s", (status, line, words) => {
  const result = tsfile(...line.split(" "));
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(read("plant.tsfile").equals(PLANT)).toBe(true);
});

test("schema gives a row for each column", () => {
  const lines = tsfile("schema", "plant.tsfile", "--columns", "site,pressure").stdout;
  expect(lines).toBe(
    "column,type,tsfile_type,category\nsite,string,STRING,TAG\npressure,float32,FLOAT,FIELD\n",
  );
});

test("inspect --json describes every device", () => {
  const report = JSON.parse(tsfile("inspect", "plant.tsfile", "--json").stdout);
  expect(report).toMatchObject({ version: 4, bytes: PLANT.length, timeRange: { start: MIDNIGHT } });
  expect(report.devices).toHaveLength(6);
});

test("verify passes a sound file and fails a damaged one", () => {
  expect(tsfile("verify", "plant.tsfile")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^OK: 1 file, 6 devices/),
  });
  fs.writeFileSync(join(folder, "damaged.tsfile"), Buffer.from(PLANT).fill(0xff, 2000, 2400));
  const { status, stdout, stderr } = tsfile("verify", "damaged.tsfile");
  expect(status).toBe(1);
  expect(stdout).toContain("offset");
  expect(stderr).toContain("problem");
});

describe("sql without statements", () => {
  const script =
    "create temp view v as\n  select ';' as a; -- a view\n\nselect * from v;\nselect 2 as b";

  test("runs each one that a pipe gives, and stops at a failure", () => {
    const piped = (input) =>
      run(process.execPath, [COMMAND, "sql", "--format", "ndjson"], { input });
    expect(piped(script)).toMatchObject({ status: 0, stdout: '{"a":";"}\n{"b":2}\n', stderr: "" });
    expect(piped("selec;\nselect 1;")).toMatchObject({ status: 1, stdout: "" });
  });

  /** Each step waits for some output, and then types. util-linux's `script` gives a terminal. */
  async function converse(steps) {
    const env = { ...process.env, TSFILE_HISTORY: join(folder, "history"), TERM: "xterm" };
    const command = `"${process.execPath}" "${COMMAND}" sql`;
    const child = spawn("script", ["-qefc", command, "/dev/null"], { cwd: folder, env });
    let output = "";
    child.stdout.on("data", (text) => (output += text));
    for (const [awaited, keys] of steps) {
      await expect.poll(() => output, { timeout: 20_000 }).toMatch(awaited);
      output = "";
      child.stdin.write(keys);
    }
    expect(await once(child, "close")).toEqual([0, null]);
  }

  test.runIf(process.platform === "linux")(
    "gives a prompt with history",
    async () => {
      await converse([
        ["tsfile> ", "select 6 *\r"],
        ["...> ", "7 as answer;\r"],
        [/answer.*42.*tsfile> /s, "select * from tsfile.`http://me:hunter2@127.0.0.1/a` where;\r"],
        [/error: Syntax.*tsfile> /s, `select sum(time) from (${ENDLESS_QUERY});\r`],
        [/\d s/, "\x03"],
        [/cancelled.*tsfile> /s, "explain select 1;\r"],
        [/== Physical Plan ==\r\nProject.*tsfile> /s, "\x04"],
      ]);
      expect(String(read("history"))).not.toContain("hunter2");
      await converse([
        ["tsfile> ", "\x1b[A\x1b[A\x1b[A\r"],
        [/answer.*42.*tsfile> /s, "exit\r"],
      ]);
    },
    60_000,
  );
});

test("sql prints the last statement's result", () => {
  const text = "select 1; select count(*) as n, 1.50 as d from tsfile.`plant.tsfile`";
  expect(tsfile("sql", text, "--format", "ndjson").stdout).toBe(`{"n":${PLANT_ROWS},"d":1.50}\n`);
});

test("Ctrl-C leaves no file behind", async () => {
  const child = start("sql", ENDLESS_QUERY, "-o", "endless.csv");
  const closed = once(child, "close");
  const hasWritten = () => stagedFiles().some((name) => fs.statSync(join(folder, name)).size > 0);
  while (child.exitCode === null && !hasWritten()) await setTimeout(20);
  child.kill("SIGINT");
  expect(await closed).toEqual([null, "SIGINT"]);
  expect([stagedFiles(), fs.existsSync(join(folder, "endless.csv"))]).toEqual([[], false]);
});

test("each command loads only what it needs", () => {
  // The bundle names each of its source files in a comment.
  const hook = String.raw`import { writeSync } from "node:fs";
    export async function load(url, context, next) {
      const loaded = await next(url, context);
      const sources = String(loaded.source).match(/^\/\/ \S+\.m?js$/gm) ?? [];
      writeSync(2, [url, ...sources, ""].join("\n"));
      return loaded;
    }`;
  const asUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`;
  const setup = `import { register } from "node:module"; register(${JSON.stringify(asUrl(hook))});`;
  const importsOf = (...args) =>
    run(process.execPath, ["--import", asUrl(setup), COMMAND, ...args]).stderr;

  expect(importsOf("--help")).not.toMatch(/apache-arrow|core\/dist/);
  const imports = importsOf("cat", "plant.tsfile", "--limit", "1");
  expect(imports).toMatch(/apache-arrow/);
  // Of the sql package, it needs only the writer of its output format.
  expect(imports).not.toMatch(/duckdb|hyparquet|sql\/dist\/(?!formats)|read-csv|read-ndjson/);
});

test("the examples in the help run", () => {
  const scripts = [];
  for (const command of ["", "cat", "schema", "inspect", "verify", "sql", "convert"]) {
    scripts.push(tsfile(...`${command} --help`.trim().split(" ")).stdout.split("Examples:")[1]);
  }
  const lines = new Set(scripts.flatMap((script) => script.trim().split(/\n\s*/)));
  expect(lines.size).toBeGreaterThan(10);

  fs.symlinkSync(COMMAND, join(folder, "tsfile"));
  const env = { ...process.env, PATH: folder + delimiter + process.env.PATH };
  for (const line of lines) {
    // Only convert has something to tell.
    const stderr = line.includes("convert") ? expect.stringMatching(/^(note: .*\n)+$/) : "";
    expect(run("sh", ["-c", line], { env }), line).toMatchObject({ status: 0, stderr });
  }
});

describe("several sources", () => {
  fs.mkdirSync(join(folder, "many"));
  for (const name of ["a", "b"]) fs.writeFileSync(join(folder, "many", `${name}.tsfile`), PLANT);
  fs.writeFileSync(join(folder, "many", "a.tsfile.mods2"), "");
  const both = ["many/a.tsfile", "many/b.tsfile"];
  const countRows = (...args) =>
    tsfile("cat", ...args, "--columns", "time").stdout.split("\n").length - 2;

  test("make one table", () => {
    expect(countRows(...both)).toBe(2 * PLANT_ROWS);
    expect(countRows(...both, "--merge")).toBe(PLANT_ROWS);
  });

  test("are all verified", () => {
    expect(tsfile("verify", ...both).stdout).toContain("OK: 2 files");
  });

  test.each([
    [both, "many/b.tsfile"],
    [["many"], "many/b.tsfile"],
    [["many"], "many/a.tsfile.mods2"],
  ])("%j are not overwritten through %s", (sources, output) => {
    const before = read(output);
    expect(tsfile("cat", ...sources, "--format", "csv", "-o", output).status).toBe(2);
    expect(read(output).equals(before)).toBe(true);
  });
});

test.each([
  [["--header", "Bearer hunter2"]],
  [["--header", "Authorization:", "hunter2"]],
  [["--header", "Authorization: hunter2\nX: y"]],
  [["--header", "A: hunter2", "--header", "a: hunter2"]],
  [["--heder=Authorization: hunter2"]],
])("%j is refused without showing the value", (flags) => {
  const { status, stderr } = tsfile("cat", "plant.tsfile", ...flags);
  expect(status).toBe(2);
  expect(stderr).toContain("--header");
  expect(stderr).not.toContain("hunter2");
});

describe("plot", () => {
  test("writes a standalone SVG", () => {
    const result = tsfile("plot", "plant.tsfile", "--measurements", "power", "-o", "power.svg");
    expect(result).toMatchObject({ status: 0, stdout: "", stderr: "" });
    const svg = read("power.svg").toString();
    expect(svg).toMatch(/^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    expect(svg.match(/aria-label="line"/g)).toHaveLength(6);
  });

  test("adds the time to --columns, and names flags in its notes", () => {
    const { stdout } = tsfile(
      "plot",
      "plant.tsfile",
      "--columns",
      "device,rpm",
      "--max-series",
      "2",
    );
    expect(stdout).toContain("raise --max-series");
  });

  test("says that an empty file has no rows", () => {
    fs.writeFileSync(join(folder, "bare.csv"), "time,v\n");
    tsfile("convert", "bare.csv", "bare.tsfile", "--device", "root.a.b");
    expect(tsfile("plot", "bare.tsfile")).toMatchObject({
      status: 1,
      stderr: "error: There is nothing to draw, since the source gives no rows.\n",
    });
  });

  test("refuses another format, and leaves no file after a failure", () => {
    expect(tsfile("plot", "plant.tsfile", "-o", "chart.png").status).toBe(2);
    expect(tsfile("plot", "plant.tsfile", "--columns", "site", "-o", "none.svg").status).toBe(1);
    expect([fs.existsSync(join(folder, "none.svg")), stagedFiles()]).toEqual([false, []]);
  });
});

test("tables and CSV show local times with their offset, and ndjson stays in UTC", () => {
  const query = "set time zone 'Europe/Berlin'; select timestamp '2025-10-26 01:30:00Z' t";
  const answer = (format) => tsfile("sql", query, "--format", format).stdout;
  expect(answer("csv")).toBe("t\n2025-10-26T02:30:00.000000+01:00\n");
  expect(answer("table")).toContain("2025-10-26T02:30:00.000000+01:00");
  expect(answer("ndjson")).toBe('{"t":"2025-10-26T01:30:00.000000Z"}\n');
});

test("cat reads its bounds and filter in --time-zone", () => {
  const flags = ["--time-zone", "America/St_Johns", "--columns", "time", "--limit", "1"];
  const first = (...more) => tsfile("cat", "plant.tsfile", ...flags, ...more).stdout;
  expect(first("--from", "2025-06-02T01:00")).toBe("time\n2025-06-02T01:00:00.000-02:30\n");
  expect(first("--from", "2025-06-02T03:30Z")).toBe("time\n2025-06-02T01:00:00.000-02:30\n");
  expect(first("--to", "2025-06-01T21:30")).toBe("time\n");
  expect(first("--where", "time >= '2025-06-02 01:00'", "--format", "ndjson")).toBe(
    `{"time":${MIDNIGHT + 3.5 * 3_600_000}}\n`,
  );
  expect(tsfile("cat", "plant.tsfile", "--time-zone", "Mars").stderr).toContain(
    "--time-zone takes",
  );
});
