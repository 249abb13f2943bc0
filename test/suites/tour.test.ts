import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CORPUS, EXAMPLE, ROOT } from "../support/paths.js";
import { attempt } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

/** As npm starts it for a user who is in the scratch folder. */
function tour(...args: string[]) {
  const env = { ...process.env, INIT_CWD: folder, FORCE_COLOR: "0" };
  return attempt(process.execPath, ["examples/tour.js", ...args], { cwd: ROOT, env });
}

async function outputOf(...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await tour(...args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.split("\n").length).toBeLessThan(65);
  return stdout.replace(/ *\| */g, "|");
}

describe("the tour", () => {
  // The values are those of Apache's Java reader.
  test("shows the example's schema, first rows and summary", async () => {
    const output = await outputOf();
    expect(output).toMatch(/pressure +field +Float32/);
    expect(output).toContain("|2025-06-02 00:00:00|austin|compressor-1|29.1|4.89|16.7|1372|idle|");
    expect(output).toContain("|austin|pump-1|675|44.93|66.0|");
    expect(output).toContain("|hamburg|compressor-2|720|33.16|88.2|");
  });

  test("finds a file from where npm was run", async () => {
    copyFileSync(join(CORPUS, "examples/f1.tsfile"), join(folder, "my file.tsfile"));
    expect(await outputOf("my file.tsfile")).toMatch(/device_2\|2\|13.85\|25.4\|/);
  });

  test("summarises times when no measurement is a number", async () => {
    expect(await outputOf(join(CORPUS, "examples/f3.tsfile"))).toMatch(/device_1\|5\|1\|6\|/);
  });

  test("shows the first of several tables, or the one that is named", async () => {
    const file = join(CORPUS, "v4-table/java-2.4.0-table-several.tsfile");
    const output = await outputOf(file);
    const tables = /The tables are (.+)\. For/.exec(output)?.[1].split(", ") ?? [];
    expect(tables).toHaveLength(3);
    expect(output).toContain(`, table ${tables[0]}\n`);
    expect(await outputOf(file, tables[2])).toContain(`, table ${tables[2]}\n`);
  });

  test.each([
    "v4-tree/java-2.4.0-names-backquoted",
    "v4-tree/java-2.4.0-types-by-device",
    "v4-tree/java-2.4.0-many-measurements",
    "v4-tree/java-2.4.0-no-data",
    "v4-table/java-2.4.0-table-no-tags",
  ])("reaches the summary of %s", async (name) => {
    expect(await outputOf(join(CORPUS, `${name}.tsfile`))).toContain("|readings|");
  });

  test.each([
    ["absent.tsfile", undefined],
    ["notes.txt", Buffer.from("These are notes, and not a TsFile.\n")],
    ["cut.tsfile", readFileSync(EXAMPLE).subarray(0, 20_000)],
  ])("refuses %s with a message and no stack trace", async (name, bytes) => {
    if (bytes) writeFileSync(join(folder, name), bytes);
    const { status, stderr } = await tour(name);
    expect(status).toBe(1);
    expect(stderr).toContain(name);
    expect(stderr.trim().split("\n")).toHaveLength(1);
  });
});
