/** Statements whose answer may differ from Spark's, and why. Unless stated, it is in the rows. */
const OPEN_ANSWERS = [
  {
    file: "mode",
    sql: /^select [^]*mode\(\w+\)/i,
    reason: "Several values are the most frequent.",
  },
  {
    file: "postgreSQL/window_part2",
    sql: /first\(ss\.y\)/,
    reason: "It takes the first of rows that tie.",
  },
  {
    file: "subquery/subquery-offset",
    sql: /in \(select y1 from y (limit 1 )?offset/,
    reason: "It has an OFFSET without an order.",
  },
  {
    file: "postgreSQL/aggregates_part1",
    sql: /var_pop[^]*\(100000003\)/,
    reason:
      "The variance of numbers near 1e8 is 2.5, and ours is off by 6e-9 from rounding in its sums.",
  },
  {
    file: "join-asof-expressions",
    sql: /year\(t\.trade_time\) >= year\(q\.quote_time\)/,
    reason: "Several quotes tie in their year, and an as-of join takes any one.",
  },
  { file: "window", sql: /collect_set\(val\) OVER w/, reason: "The order of collect_set is open." },
  {
    file: "view-schema-binding-config",
    sql: /^SELECT \* FROM v$/,
    differs: "types",
    reason: "On purpose, a view follows a table whose types have changed. Spark casts them back.",
  },
];

/** Why the statement's answer may differ from Spark's, if it may. */
export function reasonToDiffer(file, sql, difference) {
  const found = OPEN_ANSWERS.find((open) => open.file === file && open.sql.test(sql));
  return difference === (found?.differs ?? "rows") ? found?.reason : undefined;
}
