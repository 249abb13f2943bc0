import { describe, expect, test } from "vitest";
import { ask } from "./support.js";

const SPIKY = `select 99999 - id as time, if(id = 4321, 500, if(id = 4322, -500, id % 7)) as v
  from range(100000)`;
const PANEL = { from: 0, to: 99_999, maxDataPoints: 50 };

describe("time series", () => {
  test("are labelled, and sorted by time", async () => {
    const sql =
      "select * from values (2, 'b', 1.1f), (3, 'a', 2f), (1, 'a', 3f), (1, null, 4f) t(time, site, v)";
    const { tables } = await ask({}, { sql });
    const labels = tables.map(({ schema }) => schema.fields[1].metadata.get("labels"));
    expect(labels).toEqual(["{}", '{"site":"a"}', '{"site":"b"}']);
    expect(tables[1].toArray().map((row) => row.toArray())).toEqual([
      [1, 3],
      [3, 2],
    ]);
    expect(String(tables[2].schema.fields[1].type)).toBe("Float32");
  });

  test.each([
    ["1 as a", ["{}"]],
    ["1 as a, 2 as b", ['{"measurement":"a"}', '{"measurement":"b"}']],
    [
      "1 as a, 2 as b, 'x' as measurement",
      ['{"measurement":"x","measurement_":"a"}', '{"measurement":"x","measurement_":"b"}'],
    ],
  ])("of %s differ in their labels for an alert", async (columns, expected) => {
    const { tables } = await ask({}, { sql: `select 1 as time, ${columns}` }, { isAlert: true });
    expect(tables.map(({ schema }) => schema.fields[1].metadata.get("labels"))).toEqual(expected);
  });

  test("are downsampled with their spikes, and say so", async () => {
    const { rows, notices } = await ask({}, { sql: SPIKY }, PANEL);
    expect(rows.length).toBeLessThanOrEqual(200);
    expect(rows).toEqual(
      expect.arrayContaining([
        [95_678, 500],
        [95_677, -500],
        [0, 4],
      ]),
    );
    expect(notices).toEqual([expect.stringMatching(/^Downsampled from 100,000 to \d+ points/)]);
  });

  test("keep a lone NaN, where the line breaks", async () => {
    const sql = "select id as time, if(id = 4321, double('NaN'), id % 7) as v from range(100000)";
    expect((await ask({}, { sql }, PANEL)).rows).toContainEqual([4321, NaN]);
  });

  test("keep the spikes at the panel's edge from larger ones beyond it", async () => {
    const sql = "select id as time, if(id = 501, 9, if(id = 100, 99, 0)) as v from range(1000)";
    const { rows } = await ask({}, { sql }, { from: 500, to: 999, maxDataPoints: 5 });
    expect(rows).toContainEqual([501, 9]);
  });

  test("are whole for an alert, and with the switch off", async () => {
    const answers = [
      await ask({}, { sql: SPIKY }, { ...PANEL, isAlert: true }),
      await ask({}, { sql: SPIKY, downsample: false }, PANEL),
    ];
    expect(answers.map(({ rows, notices }) => [rows.length, notices])).toEqual(
      Array(2).fill([100_000, []]),
    );
  });

  test.each([
    ["select 1 as time, 9007199254740993 as v", /loses digits.*9007199254740993/],
    ["select 1 as time, id from range(2)", /share a time/],
    ["select cast(null as long) as time, 1 as v", /without a time/],
  ])("%s gets a notice", async (sql, notice) => {
    expect((await ask({}, { sql })).notices).toEqual([expect.stringMatching(notice)]);
  });

  test.each([
    ["select 1 as v", /no column of times.*format Table/],
    ["select 1700000000000000 as time, 1 as v", /outside Grafana's years.*time precision/],
  ])("%s is refused", async (sql, message) => {
    expect((await ask({}, { sql })).error).toMatch(message);
  });
});

test.each(["timeseries", "table"])("an alert on an empty %s gets No Data", async (format) => {
  const sql = "select 1 as time, 2 as v where false";
  const answer = await ask({}, { sql, format }, { isAlert: true });
  expect(answer.tables.map(({ numCols }) => numCols)).toEqual([0]);
  expect(answer.sql).toBe(sql);
});

describe("a table", () => {
  test.each(["", "limit 0"])("has only types that Grafana reads %s", async (limit) => {
    const sql = `select date '2024-01-02', 1.25, x'00ff', array(1, 2), null, true, 'a' ${limit}`;
    const { tables, rows } = await ask({}, { sql, format: "table" });
    const types = tables[0].schema.fields.map(({ type }) => String(type));
    expect(types).toEqual([
      "Timestamp<NANOSECOND>",
      "Float64",
      "Utf8",
      "Utf8",
      "Utf8",
      "Bool",
      "Utf8",
    ]);
    expect(rows).toEqual(
      limit ? [] : [[Date.UTC(2024, 0, 2), 1.25, "0x00ff", "[1,2]", null, true, "a"]],
    );
  });

  test("is never cut for an alert", async () => {
    const query = { sql: "select * from range(4)", format: "table" };
    expect((await ask({ maxRows: 4 }, query, { isAlert: true })).rows).toHaveLength(4);
    expect((await ask({ maxRows: 3 }, query, { isAlert: true })).error).toMatch(/every row.*3/);
  });

  test("says when it hits the row cap, and only then", async () => {
    const rowsOf = (count: number) =>
      ask({ maxRows: 3 }, { sql: `select * from range(${count})`, format: "table" });
    expect(await rowsOf(3)).toMatchObject({ rows: { length: 3 }, notices: [] });
    expect(await rowsOf(4)).toMatchObject({
      rows: { length: 3 },
      notices: [expect.stringMatching(/first 3 rows/)],
    });
  });
});
