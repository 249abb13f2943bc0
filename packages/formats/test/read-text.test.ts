import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CsvSplitter } from "../src/csv/split-csv.js";
import { bytesOf, load } from "./support.js";

const CLEAN = `time,site,load,count
2024-03-13T10:00:00Z,Köln €,1234.5,7
2024-03-14T15:30:00Z,"a, b",-0.25,8
`;
const ROWS = [
  { time: "2024-03-13T10:00:00.000Z", site: "Köln €", load: 1234.5, count: 7 },
  { time: "2024-03-14T15:30:00.000Z", site: "a, b", load: -0.25, count: 8 },
];
const split = (mark: string) => CLEAN.replace(/,(?! )/g, mark);
const timed = (first: string, second: string) =>
  CLEAN.replace("2024-03-13T10:00:00Z", first).replace("2024-03-14T15:30:00Z", second);
const firstTime = async (text, options?) =>
  (await load(`Timestamp,v\n${text},1\n`, options)).rows[0].Timestamp;

describe("CSV as people save it gives the clean file's rows", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "a byte-order mark": `\uFEFF${CLEAN}`,
      "UTF-16": Buffer.from(`\uFEFF${CLEAN}`, "utf16le"),
      "UTF-16, big-endian, without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
      "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
      tabs: split("\t"),
      "semicolons and decimal commas": split(";").replace(/(\d)\.(\d)/g, "$1,$2"),
      "groups of digits": split(";").replace("1234.5", "1.234,5").replace("-0.25", "−0,25"),
      "quoted groups of digits": CLEAN.replace("1234.5", '"1,234.5"'),
      "a sep= line": `sep=|\n${split("|")}`,
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      "CR, and no end of line": CLEAN.trim().replaceAll("\n", "\r"),
      "a title": `Plant report,,,\nDate,2024-03-20\n\n${CLEAN}`,
      "empty rows": CLEAN.replace(",7\n", ",7\n\n,,,\n \n"),
      spaces: split(" , "),
      "a delimiter at each end of line": CLEAN.replaceAll("\n", ",\n"),
      "quotes everywhere": CLEAN.replace(
        /"[^"]*"|[^,\n]+/g,
        (cell) => `"${cell.replaceAll('"', "")}"`,
      ),
      "the header again": CLEAN.replace(",7\n", ",7\ntime,site,load,count\n"),
      offsets: timed("2024-03-13T12:00:00+02:00", "2024-03-14 10:00:00.000 -0530"),
      "no offset": timed("2024-03-13 10:00", "2024/3/14 15:30:00"),
      "dotted dates": timed("13.03.2024 10:00", "14.3.24 15:30"),
      "the day first": timed("13/03/2024 10:00", "14/03/2024 15:30"),
      "the month first": timed("3/13/2024 10:00 AM", "3/14/24 3:30:00 PM"),
      "names of months": timed("13-Mar-2024 10:00", '"Thu, March 14, 2024 15:30 GMT"'),
      "compact dates": timed("20240313100000", "20240314153000"),
      seconds: timed("1710324000", "1710430200.0"),
      nanoseconds: timed("1710324000000000000", "1710430200000000000"),
      "a date and a time": `date,${timed("2024-03-13,10:00", "2024-03-14,15:30")}`,
    }),
  )("%s", async (_, contents) => {
    expect((await load(contents)).rows).toEqual(ROWS);
  });

  test("other code pages need a name, and Windows-1252 is a guess that is told", async () => {
    const russian = Buffer.from("time,v\n2024-01-01,\xcd\xe0\xf1\xee\xf1\n", "latin1");
    await expect(load(russian)).rejects.toThrow(/line 2: .*`charset`/);
    expect((await load(russian, { charset: "cp1251" })).rows[0].v).toBe("Насос");
    const { warnings } = await load(Buffer.from("time,v\n2024-01-01,\xb0C\n", "latin1"));
    expect(warnings).toEqual([expect.stringMatching(/Windows-1252, which gives "°C" on line 2/)]);
  });
});

describe("types", () => {
  const column = (cells: string[]) =>
    `time,v\n${cells.map((cell) => `2024-01-01,${cell}`).join("\n")}`;

  test("the last of many rows still decides", async () => {
    const whole = Array(100_000).fill("1");
    expect((await load(column([...whole, "1.5"]))).types[1]).toBe("Float64");
    const { types, rows, warnings } = await load(column([...whole, "oops"]));
    expect([types[1], rows.length, rows[0].v]).toEqual(["Utf8", 100_001, "1"]);
    expect(warnings).toEqual([expect.stringMatching(/line 100002: "oops" does not fit/)]);
  });

  test.each([
    [["007", "12"], '"007" "12"'],
    [["9007199254740993", "NA"], "9007199254740993 null"],
    [["9007199254740993", "0.5"], '"9007199254740993" "0.5"'],
    [["TRUE", "false"], "true false"],
    [["nan", "-Inf", "1e3"], '"NaN" "-Infinity" 1000'],
    [["NA", "EU"], '"NA" "EU"'],
    [["13.01.2024", ""], '"2024-01-13" null'],
    [["1.2.10", "10.11.12"], '"1.2.10" "10.11.12"'],
    [["01.02.10", "1.2.2010"], '"2010-02-01" "2010-02-01"'],
    [["192.168.100.200"], '"192.168.100.200"'],
  ])("%j are read as %s", async (cells, expected) => {
    expect((await load(column(cells))).ndjson.match(/(?<="v":).*(?=})/g).join(" ")).toBe(expected);
  });

  test.each(["tags", "textColumns"])("%s stay text", async (option) => {
    expect((await load(column(["1.50"]), { [option]: ["V"] })).rows[0].v).toBe("1.50");
  });
});

describe("times", () => {
  test.each([
    ["03/04/2024 10:00", { timeFormat: "dd/MM/yyyy" }, "2024-04-03T10:00:00.000Z"],
    ["03/04/2024 1:05 PM", { timeFormat: "%m/%d/%Y %I:%M %p" }, "2024-03-04T13:05:00.000Z"],
    ["2024040310", { timeFormat: "yyyyMMddHH" }, "2024-04-03T10:00:00.000Z"],
    ["-1.5", { timeFormat: "s" }, "1969-12-31T23:59:58.500Z"],
    ["2024-07-01 12:00", { timeZone: "Europe/Berlin" }, "2024-07-01T10:00:00.000Z"],
    ["2024-07-01 12:00Z", { timeZone: "+08:00" }, "2024-07-01T12:00:00.000Z"],
    ["2024-07-01T12:00:00.000000001", {}, "2024-07-01T12:00:00.000000001Z"],
  ])("%s with %j", async (text, options, expected) => {
    expect(await firstTime(text, options)).toBe(expected);
  });

  test("an hour that the clocks show twice is told apart by the order of the rows", async () => {
    const lines = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map(
      (clock) => `2024-10-27 ${clock},1`,
    );
    const { rows, warnings } = await load(`time,v\n${lines.join("\n")}`, {
      timeZone: "Europe/Berlin",
    });
    expect(rows.map(({ time }) => time.slice(11, 16))).toEqual([
      "23:30",
      "00:00",
      "00:30",
      "01:00",
      "01:30",
      "02:00",
    ]);
    expect(warnings).toHaveLength(1);
  });

  test("small numbers under our own header are kept, with a warning that names the option", async () => {
    const { rows, warnings } = await load("time,v\n-5,1\n");
    expect([rows[0].time, warnings]).toEqual([
      -5,
      [expect.stringMatching(/unclear.*`timeFormat`/)],
    ]);
  });
});

test.each([
  ["date,v\n03/04/2024,1\n05/04/2024,2", {}, /line 2: "03\/04\/2024" is ambiguous.*`timeFormat`/],
  ["date,v\n13/04/2024,1\n04/13/2024,2", {}, /line 2: .*starts with the day, but .* line 3/],
  ["timestamp,v\n45000000000,1", {}, /line 2: the unit .* is unclear. Set `timeFormat`/],
  ["timestamp,v\n1700000000,1\n1700000000000,1", {}, /line 3: the unit/],
  ["timestamp,v\n2024010112,1", {}, /unclear/],
  ['time,v\n2024-01-01,"a\nb"\n2024-02-30,2', {}, /line 4: "2024-02-30" in "time" is no time/],
  ["time,v\n2024-01-01,1\n,2", {}, /line 3: "time" is empty/],
  ["time,v\n2024-01-01,1\n2024-01-02,1\n2024-01-03,2,3", {}, /line 4: the row has 3 cells/],
  ['time,v\n2024-01-01,"1\n2024-01-02,2', {}, /line 2: a quote is opened and never closed/],
  ['time,v\n2024-01-01,"1,234"', {}, /line 2: "1,234" .*`decimal`/],
  ["2024-01-01,1\n2024-01-02,2", {}, /line 1: this looks like data, not a header/],
  ["time,v\n2024-03-31 02:30,1", { timeZone: "Europe/Berlin" }, /line 2: the clocks .* skip/],
  ["time,v\n2024-01-01,1", { timeZone: "Berlin" }, /`timeZone` takes/],
  ["when,v\n2024-01-01,1", {}, /Name the time column with `time`/],
  ["PK\x03\x04", {}, /Excel workbook/],
  ["", {}, /it is empty/],
])("%j is refused", async (contents, options, message) => {
  await expect(load(contents, options)).rejects.toThrow(message);
});

describe("JSON", () => {
  test("keys may come late and in any order, and values stay exact", async () => {
    const text = `[{"time": "2024-01-01", "a": 9007199254740993, "s": "12"},
      {"__proto__": {"x": [1, "}"]}, "f": NaN, "time": "2024-01-02"}]`;
    expect((await load(text, {}, "ndjson")).ndjson.split("\n")).toEqual([
      '{"time":"2024-01-01T00:00:00.000Z","a":9007199254740993,"s":"12","__proto__":null,"f":null}',
      String.raw`{"time":"2024-01-02T00:00:00.000Z","a":null,"s":null,"__proto__":"{\"x\": [1, \"}\"]}","f":"NaN"}`,
      "",
    ]);
  });

  test.each(['{"time":1,}', '{"time":1', '{"time":"1}\n{"time":2}', "7"])(
    "%j is refused with its line",
    async (row) => {
      await expect(load(`{"time":1}\n\n${row}`, {}, "ndjson")).rejects.toThrow("in, line 3: ");
    },
  );
});

describe("properties", () => {
  const tricky = fc.constantFrom(
    "",
    " ",
    "12",
    "1.5",
    "true",
    "NaN",
    "NA",
    "0x1f",
    "2024-01-01",
    "=1+1",
    "'-x",
    "-5",
    "\r\n",
    '"',
  );
  const text = fc.oneof(tricky, fc.string({ unit: "grapheme", maxLength: 3 }));
  const KINDS = [
    [new arrow.Utf8(), text],
    [new arrow.Int64(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
    [new arrow.Float64(), fc.double()],
    [new arrow.Bool(), fc.boolean()],
    [new arrow.Binary(), fc.uint8Array({ maxLength: 3 })],
    [
      new arrow.DateDay(),
      fc.integer({ min: -100_000, max: 100_000 }).map((day) => day * 86_400_000),
    ],
  ];
  const rows = fc.array(fc.tuple(...KINDS.map(([, value]) => fc.option(value))), {
    minLength: 1,
    maxLength: 4,
  });

  test.each(["csv", "ndjson"])("our own %s is read back to the same values", async (format) => {
    const property = fc.asyncProperty(rows, async (given) => {
      const columns = KINDS.map(([type], i) => [
        `c${i}`,
        arrow.vectorFromArray(
          given.map((row) => row[i]),
          type,
        ),
      ]);
      const time = arrow.vectorFromArray(given.map((_, row) => BigInt(row)));
      const { batches } = new arrow.Table({ time, ...Object.fromEntries(columns) });
      const { ndjson } = await load(await bytesOf(batches, format), {}, format);
      expect(ndjson).toBe(String(await bytesOf(batches, "ndjson")));
    });
    await fc.assert(property, { seed: 3, numRuns: 400 });
  });

  test("records do not depend on where the text is cut", () => {
    const csv = fc.array(fc.constantFrom("a", ",", '"x""\r\n,",', "\r\n", "\n", "\r", " "), {
      maxLength: 12,
    });
    const outcome = (chunks) => {
      const splitter = new CsvSplitter("in", ",");
      try {
        return [...chunks, undefined].flatMap((chunk) => splitter.split(chunk));
      } catch (error) {
        return error.message;
      }
    };
    const property = fc.property(csv, (parts) => {
      const whole = parts.join("");
      expect(outcome([...whole])).toEqual(outcome([whole]));
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

test("a list between commas does not turn another column's point into a separator", async () => {
  const { rows } = await load('time,volts,ports\n1700000000000,3.301,"1,2"\n');
  expect(rows).toMatchObject([{ volts: 3.301, ports: "1,2" }]);
});
