import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FILE_FORMATS } from "@tsfile-js/formats/internal/files";
import { afterAll, expect, test } from "vitest";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const PLANT = pathOf("../../../examples/plant.tsfile");
const folder = fs.mkdtempSync(join(tmpdir(), "tsfile-convert-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const tsfile = (...args) =>
  spawnSync(process.execPath, [pathOf("../dist/tsfile.js"), ...args], {
    cwd: folder,
    encoding: "utf8",
  });
const put = (name, text) => fs.writeFileSync(join(folder, name), text);

function output(...args) {
  const { status, stdout, stderr } = tsfile(...args);
  expect(status, stderr).toBe(0);
  return stdout;
}

test("an ordinary CSV needs no flags, and the choices are told", () => {
  put("Readings.csv", "Date;Pump;Flow\n13.03.2024 10:00;a;1,5\n13.03.2024 10:00;b;2\n");
  const { status, stdout, stderr } = tsfile("convert", "Readings.csv", "readings.tsfile");
  expect([status, stdout]).toEqual([0, ""]);
  for (const choice of [
    "semicolons",
    "comma",
    "--time-zone",
    "Flow DOUBLE",
    "table readings with the tags Pump",
    "time column was Date",
  ]) {
    expect(stderr).toContain(choice);
  }
  expect(output("cat", "readings.tsfile")).toBe(
    "time,pump,flow\n1710324000000,a,1.5\n1710324000000,b,2\n",
  );
});

test("--text keeps what looks like a number", () => {
  put("ids.csv", "time,id\n2024-01-01,12E3\n");
  output("convert", "ids.csv", "ids.ndjson", "--text", "id");
  expect(fs.readFileSync(join(folder, "ids.ndjson"), "utf8")).toContain('"id":"12E3"');
  expect(tsfile("convert", "ids.csv", "x.ndjson", "--text", "di").stderr).toMatch(/--text.*"id"/s);
});

test("a table becomes tree data, and tree data a table", () => {
  const unfolded = ["--delta-object-name", "root.site.device"];
  output("convert", PLANT, "tree.tsfile", ...unfolded, "--file-version", "3");
  output("convert", "tree.tsfile", "back.tsfile", ...unfolded, "--table", "t");
  output("convert", "tree.tsfile", "narrow.tsfile", "--form", "table");

  const columns = ["--columns", "time,site,device,temperature,pressure,power,rpm,status"];
  const rows = (file) => output("cat", file, ...columns).replaceAll("`", "");
  expect(rows("back.tsfile")).toBe(rows(PLANT));
  expect(output("cat", "narrow.tsfile", "--columns", "device_name", "--limit", "1")).toBe(
    "device_name\nroot.austin.`compressor-1`\n",
  );
  // A misspelt table is not taken for the name of the output's.
  expect(tsfile("convert", PLANT, "x.tsfile", "--table", "nope").stderr).toContain("no table nope");
});

test.each(["arrow", "arrows", "parquet"])(
  "tags and types survive a trip through %s",
  (extension) => {
    output("convert", PLANT, `plant.${extension}`);
    output("convert", `plant.${extension}`, `${extension}.tsfile`);
    for (const command of ["schema", "cat"]) {
      expect(output(command, `${extension}.tsfile`)).toBe(output(command, PLANT));
    }
  },
);

test.each(["csv", "tsv", "ndjson"])("values survive a trip through %s", (extension) => {
  output("convert", PLANT, `plant.${extension}`);
  output("convert", `plant.${extension}`, `${extension}.tsfile`, "--tags", "site,device");
  expect(output("cat", `${extension}.tsfile`)).toBe(output("cat", PLANT));
});

test("the writer's flags reach the file", () => {
  put("one.csv", "when,v\n03/04/2024 12:00,1.5\n");
  const reading = ["--time", "when", "--time-format", "dd/MM/yyyy", "--time-zone", "Asia/Tokyo"];
  const writing = ["--device", "root.a", "--file-version", "3", "--aligned"];
  output(
    "convert",
    "one.csv",
    "one.tsfile",
    ...reading,
    ...writing,
    "--encoding",
    "double=chimp",
    "--compression",
    "zstd",
  );
  expect(output("cat", "one.tsfile")).toBe(`time,root.a.v\n${Date.UTC(2024, 3, 3, 3)},1.5\n`);
  expect(output("inspect", "one.tsfile")).toMatch(/Version +3.*1 aligned.*CHIMP.*ZSTD/s);
});

test("a file can be converted in place, but only with --overwrite", () => {
  fs.copyFileSync(PLANT, join(folder, "same.tsfile"));
  const args = ["convert", "same.tsfile", "same.tsfile", "--limit", "2"];
  expect(tsfile(...args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--overwrite"),
  });
  output(...args, "--overwrite");
  expect(output("cat", "same.tsfile")).toBe(output("cat", PLANT, "--limit", "2"));
});

test.each([
  ["date,v\n03/04/2024,1\n", [], 1, /line 2: .*--time-format/],
  [
    "time,device_name,v\n2024-01-01,root.a,1\n\n2024-01-01,,2\n",
    [],
    1,
    /"device_name", line 4: it is null/,
  ],
  ["time,v\n2024-01-01,1\n2024-01-01,2\n", [], 1, /--tags/],
  ["time,v\n2024-01-01,1\n", ["--limit", "1"], 2, /--limit applies only when reading a TsFile/],
  ["time,v\n2024-01-01,1\n", ["--encoding", "TEXT=RLE"], 2, /--encoding TEXT must be one of/],
])("%j with %j fails and leaves no file", (text, flags, status, message) => {
  put("bad.csv", text);
  expect(tsfile("convert", "bad.csv", "bad.tsfile", ...flags)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
  expect(fs.readdirSync(folder).filter((name) => /^\.|bad\.tsfile/.test(name))).toEqual([]);
});

test.each(Object.values(FILE_FORMATS).flatMap(({ extensions }) => extensions))(
  "-o and convert write the same %s",
  (ending) => {
    output("cat", PLANT, "--limit", "3", "-o", `cat${ending}`);
    output("convert", PLANT, `converted${ending}`, "--limit", "3");
    const bytesOf = (name) => fs.readFileSync(join(folder, name + ending));
    expect(bytesOf("cat")).toEqual(bytesOf("converted"));
  },
);
