import { LocalEngine } from "@tsfile-js/sql/internal/engine";
import { openSession } from "@tsfile-js/sql/internal/session";
import { Schema } from "apache-arrow";
import { expect, test } from "vitest";
import { generateSql } from "../src/sql/generate-sql.js";

/** What the cluster would be sent for a value over `range(3)`. */
async function sentFor(value: string): Promise<string> {
  const engine = new LocalEngine();
  let sent = "";
  engine.schema = async (plan, action) => {
    sent = generateSql(await engine.prepare(plan, action, false), action.zone).text;
    return new Schema();
  };
  const { session } = openSession({ engine });
  await session.sql(`select ${value} from range(3)`).schema();
  await session.stop();
  return sent;
}

const DAYS = "(date_from_unix_date(int(id)) - date'1970-01-01')";

test("a choice between days and hours keeps the hours", async () => {
  expect(await sentFor(`greatest(${DAYS}, interval 5 hours)`)).not.toContain("INTERVAL DAY)");
});

test("days are cast to their number", async () => {
  expect(await sentFor(`cast(${DAYS} as int)`)).toContain("AS INTERVAL DAY) AS INT)");
});

test("integers that the user has widened stay decimals", async () => {
  const wide = "cast(id as decimal(38,0))";
  expect(await sentFor(`${wide} * ${wide}`)).toMatch(/cast\(c\d+ AS DECIMAL\(38,0\)\) \* cast/);
});

test("the approximate aggregates keep their accuracy", async () => {
  expect(await sentFor("approx_count_distinct(id, 0.01)")).toMatch(/distinct\(c\d+, 0\.01D\)/);
  expect(await sentFor("percentile_approx(id, 0.5, 123456)")).toContain("(123456)");
});
