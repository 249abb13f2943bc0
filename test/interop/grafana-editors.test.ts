// The built module.js in Chromium, on Grafana's own UI packages and against the real back end.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, afterEach, expect, test } from "vitest";
import { serveGrafanaPage } from "../services/grafana/serve-page.js";
import { keepScreenshot, launchChromium } from "../support/chromium.js";
import { EXAMPLE, ROOT } from "../support/paths.js";

// What test/services/grafana/page.js leaves in the page.
declare const harness;

const grafana = await serveGrafanaPage({ GF_PLUGIN_ALLOWED_PATHS: dirname(EXAMPLE) });
const browser = await launchChromium();
afterAll(() => Promise.all([browser.close(), grafana.close()]));

const page = await browser.newPage({ viewport: { width: 1200, height: 640 } });
page.setDefaultTimeout(15_000);
const errors: string[] = [];
page.on("pageerror", ({ message }) => errors.push(message));
afterEach(() => expect(errors.splice(0)).toEqual([]));

const poll = <Value>(read: () => Promise<Value>) => expect.poll(read, { timeout: 15_000 });
const field = (name: string) => page.getByLabel(name, { exact: true });
const button = (name: string) => page.getByRole("button", { name });
const labels = () =>
  page.evaluate(() => harness.response.data.map(({ fields }) => fields[1]?.labels));

async function choose(label: string, ...options: string[]) {
  await field(label).click();
  for (const name of options) await page.getByRole("option", { name, exact: true }).click();
  await page.keyboard.press("Escape");
}

test("settings are saved with the password apart, and the health check names what fails", async () => {
  await page.goto(`${grafana.url}#settings`);
  await button("Add file").click();
  await field("Name").fill("plant");
  await field("Path").fill(`${EXAMPLE}.old`);
  await field("Password").fill("s3cret");
  await button("Save & test").click();
  await poll(() => page.locator("#health").innerText()).toMatch(/^plant: .*\.old does not exist/);
  expect(grafana.saved()).toEqual({
    jsonData: { files: [{ name: "plant", path: `${EXAMPLE}.old` }] },
    secureJsonData: { password: "s3cret" },
  });
  expect(await page.content()).not.toContain("s3cret");

  await field("Path").fill(EXAMPLE);
  await button("Save & test").click();
  await poll(() => page.locator("#health").innerText()).toBe("Reads plant (8 columns).");
  await keepScreenshot(page, "grafana-settings");
});

test("a query is built by clicks, and drawn", async () => {
  await page.goto(grafana.url);
  await choose("Source", "plant");
  await choose("Measurements", "temperature");
  await poll(labels).toHaveLength(6);

  await button("Add filter").click();
  await choose("Values", "hamburg", "austin");
  await choose("Aggregation", "max");
  await poll(labels).toHaveLength(4);
  await poll(() => page.evaluate(() => harness.response.data[0].length)).toBe(144);
  await page.locator("#chart canvas").waitFor();
  await keepScreenshot(page, "grafana-builder");

  expect(await page.locator("#chart").innerText()).toContain("compressor-2");
  const colours = await page.locator("#chart canvas").evaluate((canvas: HTMLCanvasElement) => {
    const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data;
    return pixels?.filter((red, at) => at % 4 === 0 && Math.abs(red - pixels[at + 2]) > 60).length;
  });
  expect(colours).toBeGreaterThan(2000);
});

test("the SQL editor completes names and macros, and keeps variables in the saved query", async () => {
  await page.getByRole("radio", { name: "SQL" }).click();
  await page.locator(".monaco-editor .view-lines").click();
  await page.keyboard.press("Control+a");
  async function complete(before: string, start: string, label: string) {
    await page.keyboard.insertText(before);
    await page.keyboard.type(start);
    await page.locator(".suggest-widget .monaco-list-row.focused", { hasText: label }).waitFor();
    if (label === "temperature") await keepScreenshot(page, "grafana-sql");
    await page.keyboard.press("Tab");
  }
  await complete("select time, site, device, 0+", "tem", "temperature");
  await complete(" from ", "pla", "plant");
  await complete(" where site in ($site) and ", "$__timeFi", "$__timeFilter");
  await button("Run query").click();

  await poll(async () => (await labels()).map(({ site }) => site).join()).toBe(
    "hamburg,hamburg,osaka,osaka",
  );
  expect(await page.evaluate(() => harness.query.sql)).toBe(
    "select time, site, device, 0+temperature from plant where site in ($site) and $__timeFilter(time)",
  );
  await page.getByRole("radio", { name: "Builder" }).click();
  await page.getByText("A change here replaces the SQL").waitFor();
});

test("the example dashboard's variable, filters, annotation and panels work", async () => {
  const dashboard = readFileSync(join(ROOT, "examples/grafana/dashboards/plant.json"), "utf8");
  const results = await page.evaluate(async ({ templating, annotations, panels }) => {
    const { datasource, first, request } = harness;
    const rowsOf = ({ data }) => data.flatMap(({ fields }) => fields.map(({ values }) => values));
    const filters = [{ key: "device", operator: "=~", value: "^pump" }];
    const annotation = datasource.annotations.prepareQuery(annotations.list[0]);
    const answers = panels.map(({ targets }) =>
      first(datasource.query(request(targets, { filters }))),
    );
    return {
      choices: rowsOf(await first(datasource.variables.query(request([templating.list[0].query])))),
      keys: await datasource.getTagKeys(),
      values: await datasource.getTagValues({ key: "site" }),
      annotation: rowsOf(await first(datasource.query(request([annotation])))),
      panels: (await Promise.all(answers)).map(
        ({ data, error }) => error ?? [data.length, data[0].length],
      ),
    };
  }, JSON.parse(dashboard));

  const sites = ["austin", "hamburg", "osaka"];
  expect(results).toEqual({
    choices: [sites, sites],
    keys: [{ text: "device" }, { text: "site" }],
    values: sites.map((text) => ({ text })),
    annotation: [[expect.any(Number)], [expect.any(Number)], ["compressor-2 overheats"]],
    panels: [
      [2, 720],
      [2, 96],
      [1, 2],
    ],
  });
});

test("a variable's query may be empty or searched, and never gives a rounded number", async () => {
  const results = await page.evaluate(async () => {
    const { datasource, first, request } = harness;
    const choices = (sql: string, scopedVars = {}) =>
      first(datasource.variables.query(request([{ sql }], { scopedVars }))).then(
        ({ data, error }) => error ?? data[0]?.fields[0].values,
        ({ message }) => message,
      );
    const sql = "select distinct site from plant where site like '$__searchFilter' order by 1";
    return [
      await choices(""),
      await choices(sql),
      await choices(sql, { __searchFilter: { value: "ha" } }),
      await choices("select 'a' as __value, null as __text"),
      await choices("select 9007199254740993"),
    ];
  });
  expect(results).toEqual([
    undefined,
    ["austin", "hamburg", "osaka"],
    ["hamburg"],
    ["a"],
    expect.stringContaining("Cast it to text"),
  ]);
});

test("filters that a query has brought from a dashboard are shown, and can be removed", async () => {
  await page.evaluate(() => {
    const query = { refId: "A", sql: "select time, site, device, power from plant" };
    const filters = [{ key: "site", operator: "=", value: "osaka" }];
    harness.setQuery(harness.datasource.interpolateVariablesInQueries([query], {}, filters)[0]);
  });
  await page.getByText("Filters from the dashboard: site = osaka").waitFor();
  await button("Remove the dashboard's filters").click();
  await poll(labels).toHaveLength(6);
});
