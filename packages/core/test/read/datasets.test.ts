import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { inferSchema, readTsFile, type Warning } from "../../src/index.js";
import { verifyTsFile } from "../../src/internal/inspect.js";
import { bytesOf, CORPUS, counting, failureOf, fixture, readRows } from "../support.js";

const scratch = mkdtempSync(join(tmpdir(), "tsfile-datasets-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWith(files: Record<string, Uint8Array | string>) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

const F1 = bytesOf("examples/f1");
const F2 = bytesOf("examples/f2");
const NARROW = { form: "narrow", to: 10 } as const;

test("files follow each other, unless they are merged or ordered by time", async () => {
  const [first, second] = [await readRows(F1, NARROW), await readRows(F2, NARROW)];
  const padded = second.map((row) => ({ ...row, sensor_2: null, sensor_3: null }));
  expect(await readRows([F1, F2], NARROW)).toEqual([...first, ...padded]);

  const byTime = [...first, ...padded].sort(
    (a, b) => Number(a.time - b.time) || a.device_name.localeCompare(b.device_name),
  );
  expect(await readRows([F1, F2], { ...NARROW, order: "time" })).toEqual(byTime);

  // The later file wins where it has a value, and only there.
  const merged = second.map((row) => ({
    sensor_2: null,
    sensor_3: null,
    ...first.find(({ time, device_name }) => time === row.time && device_name === row.device_name),
    ...row,
  }));
  const others = first.filter(({ device_name }) => device_name === "device_2");
  expect(await readRows([F1, F2], { ...NARROW, merge: true })).toEqual([...merged, ...others]);
});

test("a filter does not bring back a value that a later file replaced", async () => {
  const options = { ...NARROW, filter: "sensor_1 between 1.1 and 1.5" };
  expect(await readRows([F1, F2], options)).toHaveLength(3);
  expect(await readRows([F1, F2], { ...options, merge: true })).toEqual([]);
});

test("a time filter reads only the metadata of other files", async () => {
  const [small, large] = [counting(F1), counting(F2)];
  expect((await readTsFile([small, large], { to: 0 })).numRows).toBe(0);
  expect(large.read).toBeLessThan(2000);
});

test("a partition that the filter rules out is not decoded", async () => {
  const broken = Buffer.from(F2).fill(0xff, 12, 1000);
  const folder = folderWith({ "site=a/1.tsfile": F1, "site=b/1.tsfile": broken });
  expect((await failureOf(readTsFile(folder))).code).toBe("CORRUPT");
  const rows = await readRows(folder, { filter: "site = 'a'", columns: ["site"] });
  expect(rows).toEqual(Array(7).fill({ site: "a" }));
});

test("a clash names the column, both types and both files", async () => {
  const folder = folderWith({ "a.tsfile": F1, "b.tsfile": bytesOf("examples/f3") });
  const { code, message } = await failureOf(inferSchema(folder, { form: "narrow" }));
  expect(code).toBe("SCHEMA_CONFLICT");
  expect(message).toMatch(/sensor_1 is FLOAT in .*a\.tsfile.* and BOOLEAN in .*b\.tsfile/);
});

test("other files are passed over, with a warning if they are named like a TsFile", async () => {
  const folder = folderWith({ part: F1, "notes.txt": "notes", "empty.tsfile": "" });
  const warnings: Warning[] = [];
  expect(await readRows(folder, { onWarning: (w) => warnings.push(w) })).toEqual(
    await readRows(F1),
  );
  expect(warnings).toEqual([
    { code: "FILE_SKIPPED", message: expect.stringContaining("empty.tsfile") },
  ]);
  expect((await failureOf(readTsFile(folderWith({ "notes.txt": "notes" })))).code).toBe(
    "NOT_FOUND",
  );
});

test("a file that is still being written is named", async () => {
  const folder = folderWith({ "a.tsfile": F1, "b.tsfile": F2.subarray(0, 60_000) });
  const { code, message } = await failureOf(readTsFile(folder));
  expect([code, message]).toEqual(["UNSEALED", expect.stringContaining("b.tsfile")]);
  const { files, problems } = await verifyTsFile(folder);
  expect([files, problems]).toEqual([1, [expect.stringContaining("b.tsfile")]]);
});

test("tables of one name in two IoTDB databases are not mixed", async () => {
  const folder = folderWith({});
  for (const space of ["sequence", "unsequence"]) {
    for (const database of ["fleet", "other"]) {
      cpSync(`${CORPUS}iotdb-data/table/${space}/fleet`, join(folder, space, database), {
        recursive: true,
      });
    }
  }
  const { message } = await failureOf(readTsFile(folder, { table: "t1" }));
  expect(message).toMatch(/fleet\.t1.*other\.t1/);
  expect(await readRows(folder, { table: "other.t1" })).toEqual(
    await readRows(`${CORPUS}iotdb-data/table`, { table: "t1" }),
  );
});

test("tables with other tags line up by name", async () => {
  const names = ["v4-table/java-2.4.0-table-null-tags", "v4-table/java-2.4.0-table-odd-tags"];
  const tables = await Promise.all(
    names.map(async (name) => (await inferSchema(fixture(name))).metadata.get("tsfile.table")),
  );
  // Both tables get the first one's name, which has as many letters.
  const files = names.map((name, i) =>
    Buffer.from(
      Buffer.from(bytesOf(name)).toString("latin1").replaceAll(tables[i], tables[0]),
      "latin1",
    ),
  );
  const apart = await Promise.all(files.map((file) => readRows(file)));
  const nulls = Object.fromEntries(
    apart.flatMap(([row]) => Object.keys(row)).map((name) => [name, null]),
  );
  const expected = apart.flat().map((row) => ({ ...nulls, ...row }));
  expect(await readRows(files)).toEqual(expected);
  const wanted = expected.filter(({ dobira }) => dobira === "a");
  expect(wanted.length).toBeGreaterThan(0);
  expect(await readRows(files, { filter: "dobira = 'a'" })).toEqual(wanted);
});

test("in a merged list the later name wins, whatever its position", async () => {
  const folder = folderWith({ "a.tsfile": F1, "b.tsfile": F2 });
  const options = { ...NARROW, merge: true };
  const rows = await readRows([join(folder, "b.tsfile"), join(folder, "a.tsfile")], options);
  expect(rows).toEqual(await readRows(folder, options));
  expect(rows).not.toEqual(await readRows([F2, F1], options));
});

test("a list may hold the files that lie beside TsFiles, as a shell's wildcard gives them", async () => {
  const files = { "a.tsfile": F1, "a.tsfile.mods2": "", "a.tsfile.resource": "x", _SUCCESS: "" };
  const folder = folderWith(files);
  const paths = Object.keys(files).map((name) => join(folder, name));
  expect(await readRows(paths)).toEqual(await readRows(F1));
});

test("a clash between sources without names gives their positions", async () => {
  const sources = [0, 1].map((name) => bytesOf(`datasets/clash-text/${name}`));
  expect((await failureOf(readTsFile(sources))).message).toMatch(/source 1 .* source 2 /);
});

test("an IoTDB table can be named with its database", async () => {
  const folder = `${CORPUS}iotdb-data/table`;
  const [short, full] = ["t1", "fleet.t1"].map((table) => readRows(folder, { table, limit: 5 }));
  expect(await full).toEqual(await short);
});
