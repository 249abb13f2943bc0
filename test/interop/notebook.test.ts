// Real Jupyter, on the kernel that our own command installs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readTsFile } from "@tsfile-js/core";
import { beforeAll, describe, expect, test } from "vitest";
import { keepScreenshot, launchChromium } from "../support/chromium.js";
import { furnish } from "../support/doc-examples.js";
import { codeBlocks } from "../support/markdown.js";
import { ROOT } from "../support/paths.js";
import { run } from "../support/processes.js";
import { runPython } from "../support/python.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();
const examples = join(folder, "examples");
const env = { ...process.env, JUPYTER_PATH: join(folder, "share", "jupyter") };
const jupyter = { requirements: ["nbconvert"], env, cwd: examples };

interface Reply {
  status: string;
  matches?: string[];
  outputs: { type: string; text?: string; data?: Record<string, string> }[];
}

const textOf = ({ outputs }: Reply) => outputs.map(({ text }) => text ?? "").join("");
const shownBy = ({ outputs }: Reply, type: string) =>
  outputs.map(({ data }) => data?.[type] ?? "").join("");

async function runCells<Name extends string>(steps: Record<Name, string | object>) {
  const list = Object.values(steps).map((code) => (typeof code === "string" ? { code } : code));
  const script = join(import.meta.dirname, "jupyter_cells.py");
  const replies = JSON.parse(
    await runPython(script, [], { ...jupyter, input: JSON.stringify(list) }),
  );
  const entries = Object.keys(steps).map((name, index) => [name, replies[index]]);
  return Object.fromEntries(entries) as Record<Name, Reply>;
}

beforeAll(async () => {
  furnish(folder);
  const command = join(ROOT, "packages", "tslab", "dist", "tsfile-kernel.js");
  await run(process.execPath, [command, "--prefix", folder]);
});

test("the tour runs, and shows tables and charts in both themes", async () => {
  const nbconvert = (...args: string[]) => runPython("-m", ["nbconvert", ...args], jupyter);
  await nbconvert("--execute", "--inplace", "tour.ipynb");
  expect((await readTsFile(join(examples, "osaka.tsfile"), { form: "narrow" })).numRows).toBe(1440);

  const browser = await launchChromium();
  try {
    for (const theme of ["light", "dark"]) {
      await nbconvert("--to=html", `--theme=${theme}`, `--output=${theme}`, "tour.ipynb");
      const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
      await page.route(/^http/, (route) => route.abort());
      await page.goto(pathToFileURL(join(examples, `${theme}.html`)).href);
      await keepScreenshot(page, `notebook-${theme}`);

      const headers = await page.locator("thead").allInnerTexts();
      expect(headers.map((text) => text.split(/\s+/).filter(Boolean).join(" "))).toEqual([
        expect.stringMatching(/^time timestamp site string device string temperature /),
        "site string power double rpm int",
        expect.stringMatching(/^time bigint root\.osaka\.\w+\.power double root\.osaka/),
        "time bigint device_name string power double",
        "time bigint site string machine string power double",
      ]);
      expect(await page.locator(".jp-OutputArea svg[role=img]").count()).toBe(2);
      const color = await page
        .locator("td")
        .first()
        .evaluate((cell) => getComputedStyle(cell).color);
      expect(color).toMatch(theme === "dark" ? /\(255, 255, 255/ : /\(0, 0, 0/);
    }
  } finally {
    await browser.close();
  }
});

describe("cells", () => {
  const MADE = `
    const made = tableFromArrays({ time: BigInt64Array.of(1n, 2n), v: Float64Array.of(0.5, 2) });
    spark.createDataFrame(made).createOrReplaceTempView("made");
    await writeTsFile(made, "made.tsfile", { overwrite: true });
    console.log(JSON.stringify(await spark.sql("select sum(v) as total from made").collect()));`;
  const SLOW = "select max(sin(a.id * b.id)) from range(1000000) a, range(1000000) b";
  const STEPS = {
    imports: `import { tableFromArrays, tableFromIPC, tableToIPC } from "apache-arrow";
      import { plot, readTsFile, spark, writeTsFile } from "@tsfile-js/tslab";
      spark.read.tsfile("first.tsfile").count();`,
    made: MADE,
    again: MADE,
    roundTrip: `console.log(tableFromIPC(tableToIPC(await readTsFile("made.tsfile"))).getChild("v")?.get(1))`,
    kept: `const rows = await spark.table("made").collect();
      const grouped = spark.table("made").groupBy("v");
      const read = await readTsFile("made.tsfile");
      const levels = read.getChild("v");`,
    returned: "made",
    markup: `await spark.sql("select '<img src=x onerror=alert(1)>' as \`<b>\`").show()`,
    failure: `await spark.sql("select nothing from made").show()`,
    unawaited: `spark.read.tsfile("absent.tsfile").show(); plot(spark.sql("select missing"))`,
    outlasting: `const stopper = new AbortController();
      spark.sql("${SLOW}").toArrow({ signal: stopper.signal }).catch(() => undefined);`,
    stopped: "stopper.abort()",
    interrupted: { code: `await spark.sql("${SLOW}").show()`, interrupt: true },
    afterwards: `console.log(await spark.table("made").count())`,
    restarted: `await spark.stop(); console.log(await spark.range(3).count())`,
    mistyped: `spark.read.tsfile("plant.tsfile", { form: "tall" })`,
    completion: { complete: "spark.read.ts" },
  };
  let cells: Record<keyof typeof STEPS, Reply>;
  beforeAll(async () => {
    cells = await runCells(STEPS);
  });

  test("a table made in a cell is queried and written, also a second time", () => {
    expect([cells.made, cells.again].map(textOf)).toEqual(Array(2).fill('[{"total":2.5}]\n'));
  });

  test("the cell's Arrow encodes our tables", () => {
    expect(textOf(cells.roundTrip)).toMatch(/^\D*(33m)?2\b/);
  });

  test("results can be kept in variables", () => {
    expect([cells.kept.status, textOf(cells.kept)]).toEqual(["ok", ""]);
  });

  test("a returned table shows as HTML and as text", () => {
    expect(shownBy(cells.returned, "text/html")).toContain(">0.5</td>");
    expect(shownBy(cells.returned, "text/plain")).toContain("|   1|0.5|");
  });

  test("markup stays text", () => {
    const html = shownBy(cells.markup, "text/html");
    expect(html).toContain("&lt;img src=x onerror=alert(1)&gt;");
    expect(html).not.toMatch(/<img|<b>/);
  });

  test("a long query shows progress in place, and the stop button cancels it", () => {
    const { outputs } = cells.interrupted;
    expect(outputs[0].data?.["text/html"]).toContain("<progress");
    expect(outputs.findLast(({ data }) => data)).toMatchObject({
      type: "update_display_data",
      data: { "text/html": "" },
    });
    expect(cells.interrupted.status).toBe("error");
  });

  test("an action without await shows its failure, or says that it goes on", () => {
    expect(textOf(cells.imports)).toMatch(/first\.tsfile does not exist/);
    expect(textOf(cells.unawaited)).toMatch(/absent\.tsfile does not exist/);
    expect(textOf(cells.unawaited)).toContain("`missing`");
    expect(textOf(cells.outlasting)).toContain("Put await before it");
    expect([cells.stopped.status, textOf(cells.stopped)]).toEqual(["ok", ""]);
  });

  test("failures and stop() leave the kernel usable", () => {
    expect(textOf(cells.failure)).toContain("nothing");
    expect(cells.failure.status).toBe("error");
    expect([textOf(cells.afterwards), textOf(cells.restarted)]).toEqual([
      expect.stringMatching(/2/),
      expect.stringMatching(/3/),
    ]);
    expect([cells.afterwards.status, cells.restarted.status]).toEqual(["ok", "ok"]);
  });

  test("cells are type-checked and completed", () => {
    expect(textOf(cells.mistyped)).toContain('"tall"');
    expect(cells.completion.matches?.[0]).toBe("tsfile");
  });
});

test("the manual's cells run", async () => {
  const blocks = codeBlocks(readFileSync(join(ROOT, "docs", "notebooks.md"), "utf8"));
  const cells = blocks.filter(({ suite }) => suite).map(({ line, code }) => [line, code]);
  const replies = Object.values(await runCells(Object.fromEntries(cells)));
  expect(replies.map(({ status }) => status)).toEqual(["ok", "ok"]);
});
