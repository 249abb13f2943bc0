import { copyFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { AGGREGATIONS, builderSql } from "../src/model/builder-sql.js";
import { interpolate } from "../src/model/interpolate.js";
import { allowedFolder, ask } from "./support.js";

const path = join(allowedFolder(), "plant.tsfile");
copyFileSync(new URL("../../../examples/plant.tsfile", import.meta.url), path);

const VARIABLE = /\$v\b|\$\{v\b[^}]*\}|\[\[v(:\w+)?\]\]|\$__interval/g;

const withValue = (sql: string, value: unknown) =>
  interpolate(sql, (text, format) =>
    // As in Grafana, a format that the text names wins, and escapes nothing for SQL.
    text.replace(VARIABLE, (found) => (found.includes(":") ? String(value) : format(value))),
  );

test("any value of a variable stays a value", async () => {
  const pieces = fc.constantFrom(
    "'",
    '"',
    "\\",
    "`",
    "--",
    "/*",
    "*/",
    "\n",
    "$__interval",
    "$",
    "a",
    "%",
    " ",
  );
  const values = fc.array(pieces, { minLength: 1 }).map((parts) => parts.join(""));
  const sql = `select $v, '$v', "<$v>" /* /* */ $v ' */, 1 as \`$v\`, '\\\\$v' -- $v`;
  const property = fc.asyncProperty(values, async (value) => {
    const { rows, tables } = await ask({}, { sql: withValue(sql, value), format: "table" });
    expect([...rows[0]]).toEqual([value, value, `<${value}>`, 1, `\\${value}`]);
    expect(tables[0].schema.fields[3].name).toBe(value);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  ["in ($v)", ["a", "1"], "in ('a', '1')"],
  ["in ('$v')", ["a", "b"], "in ('a', 'b')"],
  ["in ('[[v]]')", ["a", "b"], "in ('a', 'b')"],
  ["in ([[v]])", ["a", "b"], "in ('a', 'b')"],
  ['in (\'${v["x y"]}\', ${v["x y"]})', ["a", "b"], "in ('a', 'b', 'a', 'b')"],
  ["in (${v:sqlstring})", ["a\\", "b'"], "in ('a\\\\', 'b\\'')"],
  ["= [[v:singlequote]]", "1", "= '1'"],
  ["rlike '${v:regex}'", "a\\.b", "rlike 'a\\\\.b'"],
  ["`${v:text}`", "a`b", "`a``b`"],
  ["${v:raw} '${v:raw}'", "a', 'b", "a', 'b 'a', 'b'"],
  ["${v:date:YYYY--MM} + $v", "1", "1 + 1"],
  ["in ($v)", [], "in (NULL)"],
  ["limit $v", "10", "limit 10"],
  ["= $v", "007", "= '007'"],
  ["1-$v", "-2", "1-(-2)"],
  ["$__interval, '$__interval'", "x", "$__interval, '$__interval'"],
])("%s with %o", (sql, value, expected) => {
  expect(withValue(sql, value)).toBe(expected);
});

test.each([undefined, ...AGGREGATIONS])(
  "the builder's SQL runs with the aggregation %s",
  async (aggregation) => {
    const columns = [{ name: "device", type: "string", role: "tag" as const }];
    const filters = [{ column: "device", operator: "in" as const, values: ["pump-3", "it's"] }];
    const builder = {
      source: "my plant",
      measurements: ["rpm"],
      filters,
      aggregation,
      groupBy: ["device"],
    };
    const sql = builderSql(builder, columns, "timeseries");
    const { tables, rows } = await ask({ files: [{ name: "my plant", path }] }, { sql });
    expect(tables.map(({ schema }) => schema.fields[1].metadata.get("labels"))).toEqual([
      '{"device":"pump-3"}',
    ]);
    expect(rows).toHaveLength(720);
  },
);

test.each(AGGREGATIONS)("the builder's %s takes a boolean", async (aggregation) => {
  const columns = [{ name: "on", type: "boolean", role: "number" as const }];
  const built = builderSql(
    { source: "t", measurements: ["on"], aggregation },
    columns,
    "timeseries",
  );
  const sql = `with t as (select 1 as time, true as \`on\`) ${built}`;
  expect((await ask({}, { sql })).rows).toEqual([[0, 1]]);
});

test("the builder's `not in` keeps the devices that lack the tag", async () => {
  const columns = [{ name: "site", type: "string", role: "tag" as const }];
  const filters = [{ column: "site", operator: "not in" as const, values: ["a"] }];
  const sql = builderSql({ source: "t", measurements: ["v"], filters }, columns, "table");
  const rows = "values (1, 'a', 1), (2, 'b', 2), (3, null, 3) r(time, site, v)";
  const answer = await ask(
    {},
    { sql: `with t as (select * from ${rows}) ${sql}`, format: "table" },
  );
  expect(answer.rows.map(([, site]) => site)).toEqual(["b", null]);
});
