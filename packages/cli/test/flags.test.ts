import { Command } from "commander";
import { expect, test } from "vitest";
import { chooseFormat } from "../src/flags/output-flags.js";
import { addReadFlags } from "../src/flags/read-flags.js";
import { optionsAsFlags } from "../src/flags/reword.js";
import { readOptionsOf } from "../src/flags/to-read-options.js";

function parse(line) {
  const command = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
  addReadFlags(command);
  return readOptionsOf(command.parse(line.split(" ").filter(Boolean), { from: "user" }).opts());
}

test.each([
  ["", {}],
  ["--from -19384 --to=-1", { from: -19384n, to: -1n }],
  ["--from 9007199254740993 --to 2024-01-01", { from: 9007199254740993n, to: "2024-01-01" }],
  ["--devices a.`b,c`.d,`e``,f` --devices g", { devices: ["a.`b,c`.d", "`e``,f`", "g"] }],
  ["--where a>1 --limit 0", { filter: "a>1", limit: 0 }],
  ["--no-empty-columns", { emptyColumns: false }],
  ["--downsample 9 --no-merge --recover", { downsample: 9, merge: false, recover: true }],
  ["--merge --timeout 5 --webhdfs-port 50070", { merge: true, timeout: 5, webhdfsPort: 50070 }],
  ["--header A:b:c --header X-Key:1,2", { headers: { a: "b:c", "x-key": "1,2" } }],
  ["--empty-columns", { emptyColumns: true }],
  ["--max pageBytes=1e9 --max indexDepth=40", { limits: { pageBytes: 1e9, indexDepth: 40 } }],
])("reads %s", (line, options) => {
  expect(parse(line)).toEqual(options);
});

test.each(["--limit ten", "--limit=", "--max 5", "--columns `a", "--columns ,"])(
  "refuses %s",
  (line) => {
    expect(() => parse(line)).toThrow("is invalid");
  },
);

test.each([
  ["Choose one with `table`.", "Choose one with --table."],
  ["Raise `limits.pageBytes`.", "Raise --max pageBytes=N."],
  ['Use `form: "narrow"` or `filter`.', "Use --form narrow or --where."],
  ['Option `timeAs` cannot be "table".', 'Option --time-as cannot be "table".'],
  ["Option `from` (2) is later than `to` (1).", "Option --from (2) is later than --to (1)."],
  ["Unknown option `limits.x`.", "Unknown option --max x=N."],
  ["Set `emptyColumns: false`.", "Set --no-empty-columns."],
  ['No "`table`" in root.`order`, nor `x`.', 'No "`table`" in root.`order`, nor `x`.'],
])("rewords %s", (message, reworded) => {
  expect(optionsAsFlags(message)).toBe(reworded);
});

test("the format follows the flag, then the extension, then the kind of output", () => {
  expect(chooseFormat({ format: "arrow", output: "a.csv" }, true)).toBe("arrow");
  expect(chooseFormat({ output: "a.JSONL" }, true)).toBe("ndjson");
  expect(chooseFormat({}, true)).toBe("table");
  expect(chooseFormat({ output: "-" }, false)).toBe("csv");
  expect(() => chooseFormat({ format: "arrow" }, true)).toThrow("binary");
  expect(() => chooseFormat({ output: "a.xlsx" }, false)).toThrow("--format");
});
