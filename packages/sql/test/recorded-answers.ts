// The files in spark/ hold what Apache Spark answered. test/oracle/spark-answers.js records them.
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { Zone } from "@tsfile-js/core/internal/time";
import { cellsOf } from "../dist/session/output/show.js";
import { sqlTypeOf } from "../dist/types/arrow-types.js";
import { catalogText } from "../dist/types/sql-types.js";

const FOLDER = new URL("spark/", import.meta.url);

/** Spark's error classes that our messages repeat. Any other is a mistake found before running. */
const WHILE_RUNNING =
  /^(DIVIDE_BY|REMAINDER_BY|ARITHMETIC_OVERFLOW|CAST_|INVALID_(ARRAY_)?INDEX|SCALAR_SUBQUERY|CANNOT_PARSE_TIME|DATETIME_FIELD)/;

const lineOf = (cells) =>
  `| ${cells.join(" | ")} |`.replace(/[\n\r\t]/g, (control) =>
    JSON.stringify(control).slice(1, -1),
  );

async function answerOf(spark, statement) {
  const table = await spark.sql(statement).toArrow();
  if (table.numCols === 0) return "ok";
  const header = table.schema.fields.map(
    (field) => `${field.name}: ${catalogText(sqlTypeOf(field))}`,
  );
  const zone = new Zone(await spark.conf.get("spark.sql.session.timeZone"));
  return [header, ...cellsOf(table, zone)].map(lineOf).join("\n");
}

/** Declares the tests, for a session on any engine. */
export function describeRecordedAnswers(createSession) {
  describe.each(readdirSync(FOLDER))("%s", (name) => {
    const spark = createSession();
    afterAll(() => spark.stop());
    const cases = readFileSync(new URL(name, FOLDER), "utf8").trim().split("\n\n");

    test.each(cases.map((text) => text.split("\n----\n")))("%s", async (statement, expected) => {
      const answer = answerOf(spark, statement);
      const errorClass = /^error (\w+)/.exec(expected)?.[1];
      if (errorClass === undefined) {
        expect(await answer).toBe(expected);
      } else if (WHILE_RUNNING.test(errorClass)) {
        await expect(answer).rejects.toThrow(new RegExp(`\\[${errorClass}(\\.\\w+)?\\]`));
      } else {
        await expect(answer).rejects.toMatchObject({
          code: expect.stringMatching(/^(INVALID|UNKNOWN)_/),
        });
      }
    });
  });
}
