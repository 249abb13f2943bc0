// Compares our answer with Spark's. Floats may differ in their last digits.

const NUMBER = /-?\d+(?:\.\d+)?e[+-]?\d+|-?\d+\.\d+/gi;

function sameCell(a, b, type = "") {
  if (a === b) return true;
  if (!/float|double/.test(type) || a.replace(NUMBER, "#") !== b.replace(NUMBER, "#")) return false;
  const tolerance = type.includes("float") ? 1e-6 : 1e-12;
  const [xs, ys] = [a, b].map((cell) => cell.match(NUMBER).map(Number));
  return xs.every((x, i) => Math.abs(x - ys[i]) <= tolerance * Math.abs(x));
}

function sameLine(a, b, types, columns) {
  const [xs, ys] = [a, b].map((line) => line.split("\t"));
  const same = (i) => sameCell(xs[i] ?? "", ys[i] ?? "", types[i]);
  return (columns ?? [...(xs.length > ys.length ? xs : ys).keys()]).every(same);
}

/** The leading keys of the outermost ORDER BY that are columns of the answer. Ties are free. */
function orderedColumns(sql, names) {
  let outer = sql.replace(/--.*|'[^']*'/g, "").toLowerCase();
  while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, "[]");
  const keys =
    /.*\border\s+by\s+(.*?)(?:\b(?:limit|offset)\b|$)/s.exec(outer)?.[1].split(",") ?? [];
  const lower = names.map((name) => name.toLowerCase());
  const columns = keys.flatMap((text) => {
    const key = text.replace(/`|\b(asc|desc|nulls\s+(first|last))\b/g, "").trim();
    if (key === "all") return [...names.keys()];
    if (/^\d+$/.test(key)) return Number(key) - 1;
    return lower.indexOf(key) === lower.lastIndexOf(key) ? lower.indexOf(key) : -1;
  });
  return columns.includes(-1) ? columns.slice(0, columns.indexOf(-1)) : columns;
}

/** What differs: "rows", "order", "types", "names" or nothing. */
export function differenceOf({ sql, schema, output }, { names, types, rows }) {
  // The golden files pad DESCRIBE, mask what looks like an expression's id, and trim their ends.
  const tidy = (line) => (/^desc/i.test(sql) ? line.replace(/ +(?=\t|$)|\tNULL$/g, "") : line);
  const linesOf = (text) =>
    text.split("\n").flatMap((line) => tidy(line).replace(/#\d+/g, "#x").trimEnd() || []);
  const [theirs, ours] = [linesOf(output), linesOf(rows.join("\n"))];

  const left = [...ours].sort();
  const take = (line) => {
    const index = left.findIndex((other) => sameLine(line, other, types));
    return index >= 0 && left.splice(index, 1);
  };
  if (theirs.length !== ours.length || ![...theirs].sort().every(take)) return "rows";
  const keys = orderedColumns(sql, names);
  if (!theirs.every((line, i) => sameLine(line, ours[i], types, keys))) return "order";
  if (schema === schemaText({ names, types })) return undefined;
  const anyNames = schemaText({ names: names.map(() => ""), types })
    .replace(/[()]/g, "\\$&")
    .replace(/(?<=[<,])[^:,<]*:/g, ".*:");
  return new RegExp(`^${anyNames}$`, "s").test(schema) ? "names" : "types";
}

export function schemaText({ names, types }) {
  return `struct<${names.map((name, i) => `${name}:${types[i]}`)}>`;
}

export function isCrash(error) {
  const isInternal = /^(The query failed:|The embedded engine cannot run)/.test(error.message);
  return error.name !== "TsFileError" || error.code === "ABORTED" || isInternal;
}
