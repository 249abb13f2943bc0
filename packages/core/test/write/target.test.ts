import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { writeTsFile } from "../../src/index.js";
import { failureOf, readRows } from "../support.js";
import { INT, tableOf, times } from "./support.js";

const OLD = tableOf({ time: times(1), v: [INT, [1]] });
const NEW = tableOf({ time: times(2), v: [INT, [2]] });

let folder: string;
let file: string;
beforeEach(async () => {
  folder = fs.mkdtempSync(join(tmpdir(), "tsfile-write-"));
  file = join(folder, "Readings.tsfile");
  await writeTsFile(OLD, file);
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

async function expectOnlyOldFile() {
  expect(fs.readdirSync(folder)).toEqual(["Readings.tsfile"]);
  expect(await readRows(file)).toEqual([{ time: 1n, v: 1 }]);
}

/** A program that overwrites the file with noise until it is stopped. */
function endlessWriter() {
  const [core, arrow] = [
    "../../dist/index.js",
    "../../../../node_modules/apache-arrow/Arrow.node.mjs",
  ].map((path) => new URL(path, import.meta.url));
  return `import { writeTsFile } from "${core}"; import { tableFromArrays } from "${arrow}";
    function* batches() {
      for (let start = 0; ; start += 1e5) {
        const time = Float64Array.from({ length: 1e5 }, (_, row) => start + row);
        yield tableFromArrays({ time, v: time.map(Math.random) }).batches[0];
      }
    }
    const onProgress = ({ bytesWritten }) => bytesWritten > 5e6 && console.log("under way");
    process.on("SIGXFSZ", () => {});
    writeTsFile(batches(), ${JSON.stringify(file)}, { overwrite: true, onProgress }).catch((error) => console.error(error.code, error.message));`;
}

test("nothing is replaced without overwrite, and a table is named after its file", async () => {
  expect((await failureOf(writeTsFile(NEW, file))).code).toBe("ALREADY_EXISTS");
  await expectOnlyOldFile();
  expect(await writeTsFile(NEW, file, { overwrite: true })).toMatchObject({ table: "readings" });
  expect(await readRows(file)).toEqual([{ time: 2n, v: 2 }]);
});

test("of two writers for one new name, only one succeeds", async () => {
  const target = join(folder, "deep", "new.tsfile");
  const outcomes = await Promise.allSettled([writeTsFile(OLD, target), writeTsFile(NEW, target)]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(fs.readdirSync(join(folder, "deep"))).toEqual(["new.tsfile"]);
});

test("the old file's deletions do not hide the new file's rows", async () => {
  fs.writeFileSync(`${file}.mods`, "DELETION,root.**,999999,0,9\n");
  await writeTsFile(NEW, file, { overwrite: true, device: "root.a" });
  expect(await readRows(file)).toHaveLength(1);
});

test("a cancel and a failing source leave the old file, and end the source", async () => {
  const controller = new AbortController();
  let hasEnded = false;
  async function* cancelling() {
    try {
      for (let row = 0; ; row++) {
        if (row === 5) controller.abort();
        yield NEW.batches[0];
      }
    } finally {
      hasEnded = true;
    }
  }
  const options = { overwrite: true, tags: [], signal: controller.signal };
  expect((await failureOf(writeTsFile(cancelling(), file, options))).code).toBe("ABORTED");
  expect(hasEnded).toBe(true);

  async function* failing() {
    yield NEW.batches[0];
    throw new Error("the source broke");
  }
  await expect(writeTsFile(failing(), file, { overwrite: true })).rejects.toThrow("source broke");
  await expectOnlyOldFile();
});

test("a kill leaves the old file, and a draft that readers skip", async () => {
  const child = spawn(process.execPath, ["--input-type=module", "-e", endlessWriter()]);
  await once(child.stdout, "data");
  child.kill("SIGKILL");
  await once(child, "close");
  expect(fs.readdirSync(folder)).toHaveLength(2);
  expect(await readRows(folder)).toEqual([{ time: 1n, v: 1 }]);
});

test.skipIf(process.platform === "win32")("running out of room leaves the old file", async () => {
  const args = [
    "-c",
    'ulimit -f 2000; exec "$0" --input-type=module -e "$1"',
    process.execPath,
    endlessWriter(),
  ];
  expect(spawnSync("sh", args, { encoding: "utf8" }).stderr).toMatch(
    /IO_ERROR Cannot write .*Readings.tsfile: the file is larger/,
  );
  await expectOnlyOldFile();
});

test.skipIf(process.platform === "win32").each([0o600, 0o444, 0o664])(
  "a file that is overwritten keeps the mode %d",
  async (mode) => {
    fs.chmodSync(file, mode);
    await writeTsFile(NEW, file, { overwrite: true });
    expect(fs.statSync(file).mode & 0o777).toBe(mode);
  },
);
