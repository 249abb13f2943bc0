import { expect, test } from "vitest";
import { grid, printed, session } from "./support.js";

const spark = session();

test("show prints local times whole, with their offset", async () => {
  await spark.execute("set time zone 'Europe/Berlin'");
  const times = "('2025-10-26 00:30:00Z'), ('2025-10-26 01:30:00.25Z'), ('1880-01-01 00:00:00Z')";
  const text = await printed(() =>
    spark.sql(`select timestamp(col1) t from values ${times}`).show(),
  );
  expect(text.match(/\d{4}-[^|]*/g)).toEqual([
    "2025-10-26 02:30:00+02:00",
    "2025-10-26 02:30:00.25+01:00",
    "1880-01-01 00:53:28+00:53:28",
  ]);
});

test.each(["UTC", "Europe/Berlin"])(
  "convert_timezone moves a clock's reading, in %s",
  async (zone) => {
    await spark.execute(`set time zone '${zone}'`);
    const query = `select
    string(convert_timezone('Europe/Brussels', 'America/Los_Angeles', '2021-12-06 00:00:00')) a,
    string(convert_timezone('Asia/Kolkata', timestamp '2025-07-01 12:00:00Z')) b,
    convert_timezone(null, now()) c`;
    expect((await grid(spark.sql(query)))[1]).toEqual([
      "2021-12-05 15:00:00",
      "2025-07-01 17:30:00",
      null,
    ]);
    await expect(spark.sql("select convert_timezone('Mars', now())").collect()).rejects.toThrow(
      "no time zone",
    );
  },
);

test("a day back into the repeated hour keeps its offset, as in Java", async () => {
  await spark.execute("set time zone 'Europe/Berlin'");
  const query = "select timestamp '2025-10-27 02:30:00' - interval 1 day as t";
  expect((await spark.sql(query).first()).t).toEqual(new Date("2025-10-26T02:30+01:00"));
});
