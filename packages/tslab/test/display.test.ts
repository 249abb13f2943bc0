import { inspect } from "node:util";
import { Zone } from "@tsfile-js/core/internal/time";
import { Table, tableFromArrays } from "apache-arrow";
import { expect, test, vi } from "vitest";
import { showReturnedTables } from "../src/display/returned-tables.js";
import { tableBundle } from "../src/display/table.js";
import { spark } from "../src/index.js";

const LAYOUT = { rows: 2, truncate: 20, isVertical: false, zone: new Zone("UTC", "zone") };

const textOf = (html = "") => html.replace(/(<[^>]*>)+/g, "|");

test("a table has types, escaped text and a count of what is left out", async () => {
  const rows = spark.sql("select * from values ('<b>', 1.5f), (null, 2f), ('c', 3f) t(`a&b`, v)");
  const bundle = tableBundle(await rows.toArrow(), LAYOUT, 3);
  expect(textOf(bundle["text/html"])).toBe(
    "|a&amp;b|string|v|float|&lt;b&gt;|1.5|NULL|2.0|the first 2 of 3 rows, 2 columns|",
  );
  expect(bundle["text/plain"]).toContain("| <b>|1.5|");
});

test("a very wide table is cut, and says so", () => {
  const columns = Array.from({ length: 300 }, (_, index) => [`c${index}`, Int32Array.of(index)]);
  const bundle = tableBundle(tableFromArrays(Object.fromEntries(columns)), LAYOUT);
  expect(textOf(bundle["text/html"])).toMatch(/\|199\|1 row, the first 200 of 300 columns\|$/);
});

test("outside a notebook, show() prints", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await spark.range(1).show();
  expect(log.mock.calls).toEqual([[expect.stringContaining("| id|")]]);
  log.mockRestore();
});

test("a returned table has its times in the session's zone, as show() does", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  showReturnedTables({ Table });
  spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  inspect(await spark.sql("select timestamp_millis(0) as time").toArrow());
  expect(log.mock.calls).toEqual([[expect.stringContaining("1970-01-01 09:00:00")]]);
  log.mockRestore();
  await spark.stop();
});
