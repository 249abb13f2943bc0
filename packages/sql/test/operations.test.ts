import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { createSession } from "../dist/index.js";

const spark = createSession();
afterAll(() => spark.stop());

test("synonyms are computed once, and keep their own column names", async () => {
  const query = "select avg(x), mean(x) from values (1), (2) t(x)";
  expect(await spark.sql(query).collect()).toEqual([{ "avg(x)": 1.5, "mean(x)": 1.5 }]);
  expect(JSON.stringify(await spark.sql(`explain ${query}`).collect())).toContain(
    "Aggregate [], [avg(x)]",
  );
});

test("an option stays a literal beside a grouping key of the same value", async () => {
  const query = "select 1 k, round(avg(x), 1) r from values (1.26d) t(x) group by rollup(k)";
  expect(await spark.sql(`${query} order by k`).collect()).toEqual([
    { k: null, r: 1.3 },
    { k: 1, r: 1.3 },
  ]);
});

function isLike(text: readonly string[], pattern: readonly string[]): boolean {
  if (pattern.length === 0) return text.length === 0;
  const [first, ...rest] = pattern;
  if (first === "%")
    return isLike(text, rest) || (text.length > 0 && isLike(text.slice(1), pattern));
  const fits = first === "_" ? text.length > 0 : first.replace(/^\\/, "") === text[0];
  return fits && isLike(text.slice(1), rest);
}

test("LIKE and ILIKE follow their definition, with few wildcards and with many", async () => {
  const plain = ["a", "A", "é", "😀", "\n", ".", "$", "("];
  const texts = fc.array(fc.constantFrom(...plain, "%", "_", "\\"), { maxLength: 5 });
  const wildcards = fc.constantFrom("%", "%", "_");
  const others = fc.constantFrom(...plain, "\\%", "\\_", "\\\\");
  const patterns = fc.array(fc.oneof(wildcards, wildcards, others), { minLength: 3, maxLength: 7 });
  const rows = fc.sample(texts, { seed: 1, numRuns: 200 });
  const frame = spark.createDataFrame(rows.map((text, id) => ({ id, s: text.join("") })));
  await frame.createOrReplaceTempView("texts");

  const lower = (parts: readonly string[]) => parts.map((part) => part.toLowerCase());
  for (const pattern of fc.sample(patterns, { seed: 1, numRuns: 80 })) {
    const query = "select s like :p exact, s ilike :p folded from texts order by id";
    expect(await spark.sql(query, { p: pattern.join("") }).collect(), pattern.join("")).toEqual(
      rows.map((text) => ({
        exact: isLike(text, pattern),
        folded: isLike(lower(text), lower(pattern)),
      })),
    );
  }
});
