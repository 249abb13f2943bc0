// node test/oracle/spark-golden/main.js [--verbose] [PATTERN...]   runs Apache Spark's SQL tests
//
// A pattern is a regular expression for file names such as `postgreSQL/window_part1`. Wrong answers
// and crashes are listed, and make it fail. --verbose lists every case that is not as in Spark.
import { parseArgs } from "node:util";
import { listFiles, needsOtherSettings, VERSION } from "./files.js";
import { runFile } from "./run-file.js";

function print(place, result) {
  const { test, verdict, note, detail } = result;
  const show = (label, text) => {
    const lines = text.split("\n");
    const shown =
      lines.length > 30 ? [...lines.slice(0, 30), `(${lines.length - 30} more)`] : lines;
    console.log(`  ${label.padEnd(7)}${shown.join("\n         ")}`);
  };
  console.log(`${verdict.toUpperCase()}${note ? ` (${note})` : ""} ${place}`);
  show("sql", test.sql);
  const condition = /"errorClass" : "(.*)"/.exec(test.output)?.[1] ?? test.output;
  show("Spark", test.fails ? condition : `${test.schema}\n${test.output}`);
  if (detail) show("ours", detail);
}

const { values, positionals } = parseArgs({
  options: { verbose: { type: "boolean" } },
  allowPositionals: true,
});
const named = listFiles().filter(
  (name) =>
    positionals.length === 0 || positionals.some((pattern) => new RegExp(pattern).test(name)),
);
const files = named.filter((file) => !needsOtherSettings(file));

const counts = new Map();
const n = (key) => counts.get(key) ?? 0;
for (const file of files) {
  let number = 0;
  for await (const result of runFile(file)) {
    const { verdict, note } = result;
    for (const key of [verdict, `${verdict} ${note}`]) counts.set(key, n(key) + 1);
    number++;
    const isPlain = ["same", "refused too"].includes(verdict) && (!note || note === "command");
    if (["wrong", "crashed"].includes(verdict) || (values.verbose && !isPlain))
      print(`${file} #${number}`, result);
  }
}

const answered = ["same", "open", "refused", "wrong", "crashed"];
console.log(
  [
    `Spark ${VERSION}: ${files.length} files run, ${named.length - files.length} skipped`,
    `not judged: no set-up ${n("no set-up")}, skipped ${n("skipped")}`,
    `where Spark refuses: refused too ${n("refused too")} (${n("refused too raw")} with an internal message), answered ${n("answered")}`,
    `among the same: commands ${n("same command")}, other column names ${n("same names")}`,
    `${answered.map((key) => `${key} ${n(key)}`).join(", ")} of ${answered.reduce((sum, key) => sum + n(key), 0)} that Spark answers`,
  ].join("\n"),
);
process.exitCode = n("wrong") + n("crashed") > 0 ? 1 : 0;
