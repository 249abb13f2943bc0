import { expect, test } from "vitest";
import { session } from "./support.js";

const spark = session();
const failureOf = async (sql, values?) => spark.sql(sql, values).collect();

test.each([
  ["select * form plant", "form", "FROM"],
  ["select a, b FORM plant", "FORM", "FROM"],
  ["select a as b frm plant", "frm", "FROM"],
  ["select * from plant wher site = 'osaka'", "wher", "WHERE"],
  ["select * from plant p wher site = 'osaka'", "wher", "WHERE"],
  ["select site from plant grup by site", "grup", "GROUP"],
  ["select site from plant group bye site", "bye", "BY"],
  ["select site from plant oder by site", "oder", "ORDER"],
  ["select site from plant limt 5", "limt", "LIMIT"],
  ["selct * from plant", "selct", "SELECT"],
  ["select * from a jion b on x = y", "jion", "JOIN"],
  ["select * from plant where a > 1 adn b > 2", "adn", "AND"],
  ["select * from (select * form plant) wher a > 1", "form", "FROM"],
])("%s blames the misspelt word", async (sql, word, keyword) => {
  const place = `(line 1, column ${sql.indexOf(word) + 1})`;
  await expect(failureOf(sql)).rejects.toMatchObject({
    code: "INVALID_SQL",
    message: expect.stringContaining(`'${word}' is no keyword. Did you mean ${keyword}? ${place}`),
  });
});

test("a misspelt word is found also after a parameter", async () => {
  await expect(failureOf("select ? form plant", [1])).rejects.toThrow("Did you mean FROM?");
});

test("a name that is merely close to a keyword is not blamed", async () => {
  expect(await failureOf("select 1 form")).toEqual([{ form: 1 }]);
  await expect(failureOf("select * from plant where form form")).rejects.toThrow("expected");
  await expect(failureOf("select a from groups )")).rejects.toThrow("but found ')'");
});

test.each([
  ["cast(`it's` as int)", "'n/a'", "INT: n/a"],
  ["`it's` > 1.5", "'n/a'", "DOUBLE: n/a"],
  ["cast(`it's` as date)", "'soon'", "DATE: soon"],
  ["cast(`it's` as array<int>)", "array('1', 'x')", "INT: x"],
])("the failure of %s names the column", async (expression, value, words) => {
  const sql = `select ${expression} as v from values (${value}) t(\`it's\`)`;
  await expect(failureOf(sql)).rejects.toThrow(`${words} (a value of \`it's\`)`);
});
