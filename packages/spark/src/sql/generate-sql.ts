// Writes a resolved plan in Spark's SQL. Columns are called c0, c1 and so on.
import { Zone } from "@tsfile-js/core/internal/time";
import {
  asOfByWindow,
  nameOf,
  orderText,
  selectList,
  windowText,
} from "@tsfile-js/sql/internal/engine";
import {
  type Computed,
  equivalent,
  inZone,
  type Operation,
  outputOf,
  type Relation,
  type Scan,
  type Typed,
  type TypedLiteral,
} from "@tsfile-js/sql/internal/plan";
import { as, literalSql, typeSql } from "./literals.js";
import { operationSql } from "./operations.js";

export interface NamedScan {
  readonly name: string;
  /** The columns' names and types, as Spark's DDL. */
  readonly columns: string;
  readonly scan: Scan;
}

/** These look at a fixed set of rows, and Spark refuses to be told which. */
const FRAMELESS = /^(row_number|rank|dense_rank|percent_rank|cume_dist|ntile|lag|lead)$/;

export function generateSql(relation: Relation, zone: Zone): { text: string; scans: NamedScan[] } {
  const writer = new Writer(zone);
  const columns = outputOf(relation).map(
    (column, i) => `${as(nameOf(column), column.type)} AS r${i}`,
  );
  return {
    text: `SELECT ${selectList(columns)} FROM (${writer.relation(relation)})`,
    scans: writer.scans,
  };
}

class Writer {
  readonly scans: NamedScan[] = [];
  readonly #zone: Zone;

  constructor(zone: Zone) {
    this.#zone = zone;
  }

  relation(node: Relation): string {
    if (node.kind === "scan") return this.#scan(node);
    if (node.kind === "values") return this.#values(node);
    if (node.kind === "join" && node.match) return this.relation(asOfByWindow(node, node.match));
    if (node.kind === "join" || node.kind === "set") return this.#combination(node);

    const input = `(${this.relation(node.input)})`;
    switch (node.kind) {
      case "project":
        return `SELECT ${selectList(node.columns.map(this.#column))} FROM ${input}`;
      case "filter":
        return `SELECT * FROM ${input} WHERE ${node.conditions.map(this.#value).join(" AND ")}`;
      case "aggregate":
        return this.#aggregate(node, input);
      case "generate": {
        const view = `LATERAL VIEW ${node.isOuter ? "OUTER " : ""}posexplode(${this.#value(node.list)})`;
        return `SELECT * FROM ${input} ${view} g AS ${nameOf(node.position)}, ${nameOf(node.element)}`;
      }
      case "distinct":
        return `SELECT DISTINCT * FROM ${input}`;
      case "sort": {
        // A stable sort only brings a partition's rows together, which each task does for itself.
        const order = orderText(node.keys, nameOf as (key: Typed) => string);
        return `SELECT * FROM ${input} ${node.isStable ? order.replace("ORDER", "SORT") : order}`;
      }
      case "limit":
        return `SELECT * FROM ${input} LIMIT ${node.limit ?? "ALL"} OFFSET ${node.offset}`;
    }
  }

  /** Each task applies the limit to its own rows. */
  #scan(scan: Scan): string {
    const attributes = scan.columns.map(({ attribute }) => attribute);
    const limit = scan.limit === undefined ? "" : ` LIMIT ${scan.limit}`;
    const { range } = scan.source;
    if (range) {
      const columns = attributes.map((id) => `id AS ${nameOf(id)}`);
      return `SELECT ${selectList(columns)} FROM range(${range.map((bound) => `${bound}L`).join(", ")})${limit}`;
    }
    const name = `scan${this.scans.length}`;
    const columns = attributes.map((one) => `${nameOf(one)} ${typeSql(one.type)}`).join(", ");
    this.scans.push({ name, columns: columns || `unused${this.scans.length} TINYINT`, scan });
    return `SELECT * FROM ${name}${limit}`;
  }

  #values({ output, rows }: Extract<Relation, { kind: "values" }>): string {
    if (rows.length === 0) {
      const nulls = output.map((column) => `${as("NULL", column.type)} AS ${nameOf(column)}`);
      return `SELECT ${selectList(nulls)} WHERE false`;
    }
    const names = output.length > 0 ? output.map(nameOf) : ["unused"];
    const texts = rows.map((row) => `(${row.map(this.#value).join(", ") || "1"})`);
    // In one partition they keep their order.
    return `SELECT ${rows.length > 1 ? "/*+ COALESCE(1) */ " : ""}* FROM VALUES ${texts.join(", ")} AS v(${names.join(", ")})`;
  }

  #combination(node: Extract<Relation, { kind: "join" | "set" }>): string {
    const [left, right] = [node.left, node.right].map((side) => `(${this.relation(side)})`);
    if (node.kind === "set")
      return `${left} ${node.operator} ${node.all ? "ALL" : "DISTINCT"} ${right}`;
    const columns = selectList(outputOf(node).map(nameOf));
    return `SELECT ${columns} FROM ${left} ${node.type} JOIN ${right} ON ${this.#value(node.on)}`;
  }

  #aggregate(node: Extract<Relation, { kind: "aggregate" }>, input: string): string {
    const keys = node.keys.map(({ attribute }) => nameOf(attribute));
    const computed = node.keys.filter(({ attribute, value }) => !equivalent(attribute, value));
    const rows =
      computed.length > 0
        ? `(SELECT *, ${selectList(computed.map(this.#column))} FROM ${input})`
        : input;
    const select = `SELECT ${selectList([...keys, ...node.columns.map(this.#column)], "count(*)")} FROM ${rows}`;
    if (keys.length === 0) return select;
    const sets = node.sets?.map((set) => `(${set.map((index) => keys[index]).join(", ")})`);
    return `${select} GROUP BY ${keys.join(", ")}${sets ? ` GROUPING SETS (${sets.join(", ")})` : ""}`;
  }

  readonly #column = ({ attribute, value }: Computed): string =>
    `${this.#value(value)} AS ${nameOf(attribute)}`;

  readonly #value = (value: Typed): string => {
    switch (value.kind) {
      case "attribute":
        return nameOf(value);
      case "literal":
        return literalSql(inZone(value, this.#zone) as TypedLiteral);
      case "operation":
        return this.#operation(value);
      case "subquery": {
        const query = `(${this.relation(value.relation)})`;
        if (value.form === "scalar") return query;
        return value.form === "exists"
          ? `(EXISTS ${query})`
          : `(${this.#value(value.args[0])} IN ${query})`;
      }
    }
  };

  #operation(operation: Operation): string {
    const { op, distinct, ignoreNulls, filter, over, type } = operation;
    const spec = over && (FRAMELESS.test(op) ? { ...over, frame: undefined } : over);
    const tail = [
      filter && ` FILTER (WHERE ${this.#value(filter)})`,
      ignoreNulls ? " IGNORE NULLS" : "",
      spec && ` OVER (${windowText(spec, this.#value)})`,
    ].join("");
    const text = operationSql(
      operation,
      operation.args.map(this.#value),
      (name, args, after = "") =>
        `${name}(${distinct ? "DISTINCT " : ""}${args.join(", ")})${after}${tail}`,
    );
    // The cast makes the analysed type the real one. Around a condition it would hide a join's keys.
    return type.name === "boolean" || op.endsWith("cast") ? text : as(text, type);
  }
}
