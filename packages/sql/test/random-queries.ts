import type { Field } from "apache-arrow";
import fc from "fast-check";
import { sqlTypeOf } from "../dist/types/arrow-types.js";
import { isNumeric } from "../dist/types/sql-types.js";

/** Random queries over a view `t`, with constants from its own rows. */
export function queriesOver(fields: Field[], rows) {
  const quoted = ({ name }) => `\`${name.replaceAll("`", "``")}\``;
  const labels = fields.filter(({ metadata }) =>
    /TAG|PARTITION/.test(metadata.get("category") ?? ""),
  );
  const numbers = fields.filter((field) => isNumeric(sqlTypeOf(field))).map(quoted);
  const anyField = fc.constantFrom(...fields);
  const indexed = fc.constantFrom(fields[0], ...labels);

  const literal = (field, row) => {
    const [value, type] = [row[field.name], sqlTypeOf(field).name];
    if (value === null) return "null";
    if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString("hex")}'`;
    if (value instanceof Date) return `${type} '${value.toISOString()}'`;
    if (typeof value === "string") return `'${value.replace(/['\\]/g, "\\$&")}'`;
    return typeof value === "number"
      ? `${type}(double('${value}'))`.replace(/^\w+\(double\('(-?\d+)'\)\)$/, "$1")
      : String(value);
  };
  const leafOf = (field: fc.Arbitrary<Field>) =>
    fc
      .tuple(field, fc.constantFrom(...rows), fc.constantFrom(...rows), fc.nat(13))
      .map(([field, one, other, form]) => {
        const [column, a, b] = [quoted(field), literal(field, one), literal(field, other)];
        const isCount = /^-?\d{1,15}$/.test(a) && /int/.test(sqlTypeOf(field).name);
        return [
          ...["=", "!=", "<", "<=", ">", ">=", "<=>"].map((op) => `${column} ${op} ${a}`),
          `${column} between ${a} and ${b}`,
          `${column} in (${a}, ${b})`,
          `${column} is null`,
          `coalesce(${column}, ${a}) = ${b}`,
          isCount ? `${column} >= ${a}.5` : `${column} is not null`,
          isCount ? `${a}.5d > ${column}` : `${a} < ${column}`,
          a.startsWith("'") ? `contains(${column}, ${a})` : `${column} not in (${a})`,
        ][form];
      });
  const conditionOf = (field) => {
    const leaf = leafOf(field);
    const word = fc.constantFrom("and", "or", "and not", "or not");
    const pair = fc.tuple(leaf, word, leaf).map((parts) => `(${parts.join(" ")})`);
    return fc.oneof(
      leaf,
      pair,
      fc.tuple(pair, word, leaf).map((parts) => parts.join(" ")),
    );
  };

  const parts = fc.record({
    test: conditionOf(anyField),
    cheap: fc.oneof(fc.constant("true"), conditionOf(indexed), conditionOf(indexed)),
    keys: fc.subarray(labels.map(quoted)),
    x: anyField.map(quoted),
    y: anyField.map(quoted),
    z: fc.constantFrom(...numbers),
    form: fc.nat(11),
  });
  return parts.map(({ test, cheap, keys, x, y, z, form }) => {
    const totals = [
      ...keys,
      "count(*) as n",
      `count(${x}) as m`,
      `min(${x}) as low`,
      `max(${y}) as high`,
      ...(form === 2 || form === 11 ? [`avg(${z}) as mean`, `sum(${z}) as total`] : []),
    ];
    const groups = keys.length > 0 ? `group by ${keys}` : "";
    const all = fields.map(quoted);
    return (
      [
        `select * from t where ${test}`,
        `select ${x} from (select * from t where ${cheap}) where ${test} limit 9 offset 2`,
        `select ${totals} from t where ${test} ${groups}`,
        `select ${x} from (select * from t union all select * from t where ${cheap}) where ${test}`,
        `select * from (select *, count(*) over (partition by ${keys.at(0) ?? x}) as n from t) where ${cheap}`,
        `select * from (select ${all}, count(*) as n from t group by all) where ${test}`,
        `select ${x} from t left join (select distinct time as at from t where ${test}) on time = at and ${cheap.includes(" or ") ? `(${cheap})` : cheap} where at is null`,
      ][form] ?? `select ${totals} from t where ${cheap} ${groups}`
    );
  });
}

/** Zero has two signs, and either may be the least. A sum's last digits depend on its order. */
function cellText(name, value) {
  if (typeof value === "number" && /^(mean|total)$/.test(name)) return value.toPrecision(9);
  return /number|bigint/.test(typeof value) ? String(value) : value;
}

export async function outcomeOf(df) {
  try {
    return (await df.collect()).map((row) => JSON.stringify(row, cellText)).sort();
  } catch (error) {
    if (/_OVERFLOW/.test(String(error))) return "overflow";
    throw error;
  }
}
