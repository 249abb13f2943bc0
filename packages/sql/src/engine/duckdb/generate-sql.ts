// Writes a resolved plan in DuckDB's dialect. Columns are called c0, c1 and so on, and text
// travels as parameters or in hex, so nothing that a user wrote is ever parsed by DuckDB.
import { oncePer } from "@tsfile-js/core/internal/collections";
import { formatDecimal } from "@tsfile-js/core/internal/text";
import type { Zone } from "@tsfile-js/core/internal/time";
import { countsCalendarDays, orderText, windowText } from "../../analysis/resolve-window.js";
import { inZone, literal } from "../../functions/coercion.js";
import { tooComplex } from "../../plan/position.js";
import {
  type Attribute,
  type Computed,
  conjunctsOf,
  contains,
  equivalent,
  isRandom,
  mapArguments,
  type Operation,
  outputOf,
  type Relation,
  type Scan,
  type Subquery,
  type Typed,
  type TypedLiteral,
} from "../../plan/resolved.js";
import { decimal, isNested, MAX_PRECISION, type SqlType, STRING } from "../../types/sql-types.js";
import { nameOf, selectList } from "../select-list.js";
import { subqueriesBySide } from "./join-subqueries.js";
import { type Answerer, answererOf, callbackSql } from "./callbacks.js";
import { hiddenIfDeep, withoutRepeats } from "./large-expressions.js";
import { endsJoinGroup, flattened, withoutCopies } from "./long-chains.js";
import { isNarrowing, narrowingSql, overflowText } from "./narrowing-casts.js";
import { fromJsonSql, toJsonSql } from "./nested-text.js";
import { NullMemberships } from "./null-memberships.js";
import { sortKey } from "./ordering.js";
import { type Layout, type QueryText, SCAN_FUNCTION } from "./protocol.js";
import { spell } from "./spellings/table.js";
import { as, each, FROM_LOCAL, member, pack, shiftedSql, TO_LOCAL, when } from "./sql-text.js";
import { fromStored, storedAs } from "./stored-values.js";
import type { FrameBound, WindowSpec } from "../../plan/tree.js";
import { later } from "./spellings/time-arithmetic.js";

/** In characters. DuckDB would take many seconds to plan more. */
const LONGEST_EXPRESSION = 4_000_000;

/** Binding takes time in the square of their count, so further texts are written in hex. */
const MOST_PARAMETERS = 500;

const ZONE_PARAMETER = "$p0";

const JOINS = {
  inner: "INNER",
  left: "LEFT",
  right: "RIGHT",
  full: "FULL",
  semi: "SEMI",
  anti: "ANTI",
};

export function generateSql(
  relation: Relation,
  query: number,
  zone: Zone,
): { text: QueryText; scans: Scan[]; answerers: Answerer[] } {
  const writer = new Writer(query, zone, new NullMemberships(relation));
  const output = outputOf(relation);
  const sql = `SELECT ${selectList(output.map(resultSql))} FROM (${writer.relation(relation)})`
    .replaceAll(TO_LOCAL, shiftedSql("to", zone, ZONE_PARAMETER))
    .replaceAll(FROM_LOCAL, shiftedSql("from", zone, ZONE_PARAMETER));
  const { scans, parameters } = writer;
  const layouts = scans.map((scan) =>
    scan.columns.map(({ attribute }) => storedAs(attribute.type)),
  );
  return {
    text: { sql, parameters, scans: layouts, output: output.map(({ type }) => resultLayout(type)) },
    scans,
    answerers: writer.answerers,
  };
}

function resultSql(column: Attribute): string {
  const { type } = column;
  const value = as(
    nameOf(column),
    type.name === "decimal" ? decimal(MAX_PRECISION, type.scale) : type,
  );
  return isNested(type) ? toJsonSql(value, type) : value;
}

function resultLayout(type: SqlType): Layout {
  return type.name === "timestamp" ? "TIMESTAMP" : storedAs(type);
}

/** The calls of `rand` among the arguments, at any depth. */
const drawsIn = oncePer(({ args }: Operation): number[] => {
  const draws = args.flatMap((arg) => {
    if (arg.kind !== "operation") return [];
    return arg.draw === undefined ? drawsIn(arg) : [arg.draw];
  });
  return [...new Set(draws)];
});

class Writer {
  readonly scans: Scan[] = [];
  readonly answerers: Answerer[] = [];
  readonly parameters: (string | Uint8Array)[];
  readonly #query: number;
  readonly #zone: Zone;
  readonly #memberships: NullMemberships;
  /** The SQL for each random number that has been drawn ahead of its use. */
  readonly #drawn = new Map<number | undefined, string>();
  readonly #sideColumns = new Map<Subquery, string>();
  /** The name of the column that is being written, which its errors mention. */
  #columnName: string | undefined;

  constructor(query: number, zone: Zone, memberships: NullMemberships) {
    this.#memberships = memberships;
    this.parameters = [zone.name];
    this.#zone = zone;
    this.#query = query;
  }

  relation(node: Relation): string {
    switch (node.kind) {
      case "scan":
        return this.#scan(node);
      case "values": {
        if (node.output.length === 0) return `SELECT 1 AS unused FROM range(${node.rows.length})`;
        const rows = node.rows.map((row) => `(${row.map(this.#value).join(", ")})`);
        return `SELECT * FROM (VALUES ${rows.join(", ")}) v${node.output[0].id}(${node.output.map(nameOf).join(", ")})`;
      }
      case "project":
        return this.#project(flattened(node));
      case "filter":
        return `SELECT * FROM (${this.relation(node.input)}) WHERE ${node.conditions.map(this.#value).join(" AND ")}`;
      case "aggregate":
        return this.#aggregate(node);
      case "generate":
        return this.#generate(node);
      case "distinct":
        return `SELECT DISTINCT * FROM (${this.relation(node.input)})`;
      case "sort": {
        const order = orderText(node.keys, this.#key);
        const tieBreak = node.isStable ? ", row_number() OVER ()" : "";
        return `SELECT * FROM (${this.relation(node.input)}) ${order}${tieBreak}`;
      }
      case "limit":
        return `SELECT * FROM (${this.relation(node.input)}) LIMIT ${node.limit ?? "ALL"} OFFSET ${node.offset}`;
      case "join": {
        const type = node.match ? "ASOF LEFT" : JOINS[node.type];
        const tests = node.match
          ? [...conjunctsOf(node.on).filter((test) => test.kind !== "literal"), node.match]
          : [node.on];
        const [ofLeft, ofRight] = subqueriesBySide(node);
        const sides = `(${this.#side(node.left, ofLeft)}) ${type} JOIN (${this.#side(node.right, ofRight)})`;
        const joined = `SELECT ${selectList(outputOf(node).map(nameOf))} FROM ${sides} ON ${tests.map(this.#value).join(" AND ")}`;
        // DuckDB does not reorder joins across an OFFSET.
        return endsJoinGroup(node) ? `${joined} OFFSET 0` : joined;
      }
      case "set":
        return `(${this.relation(node.left)}) ${node.operator} ${node.all ? "ALL" : ""} (${this.relation(node.right)})`;
    }
  }

  /**
   * OFFSET keeps the query's own conditions from seeing a feed's placeholder rows. It also makes
   * DuckDB read the sides of a union in turn, so that floating sums always add up in one order.
   */
  #scan(scan: Scan): string {
    const number = this.scans.push(scan) - 1;
    const columns = scan.columns.map(({ attribute, field }, index) => {
      const read = isNested(attribute.type) ? fromJsonSql : fromStored;
      return `${read(`f${index}`, field)} AS ${nameOf(attribute)}`;
    });
    const rows = `SELECT * FROM ${SCAN_FUNCTION}(${this.#query}, ${number}) OFFSET 0`;
    return `SELECT ${selectList(columns)} FROM (${rows})`;
  }

  /** A side of a join, with a column for each of these subqueries of the condition. */
  #side(side: Relation, subqueries: readonly Subquery[]): string {
    const rows = this.relation(side);
    if (subqueries.length === 0) return rows;
    const columns = subqueries.map((subquery) => {
      const sql = this.#value(subquery);
      const name = `s${this.#sideColumns.size}`;
      this.#sideColumns.set(subquery, name);
      return `${sql} AS ${name}`;
    });
    return `SELECT *, ${columns.join(", ")} FROM (${rows})`;
  }

  #project({ columns, input }: Extract<Relation, { kind: "project" }>): string {
    const { computed, all } = withoutCopies(columns);
    const rows = `SELECT ${selectList(computed.map(this.#column))} FROM (${this.relation(input)})`;
    if (computed.length === all.length) return rows;
    return `SELECT ${selectList(all.map(this.#column))} FROM (${rows})`;
  }

  /** Two unnests in one select list run side by side, and the shorter is filled with nulls. */
  #generate({
    input,
    list,
    isOuter,
    position,
    element,
  }: Extract<Relation, { kind: "generate" }>): string {
    const items = `items${element.id}`;
    const rows = `SELECT *, ${this.#value(list)} AS ${items} FROM (${this.relation(input)})`;
    const counts = `range(len(${items}))`;
    const positions = isOuter ? when(`len(${items}) > 0`, counts, "[NULL]") : counts;
    const added = `${as(`unnest(${positions})`, position.type)} AS ${nameOf(position)}, unnest(${items}) AS ${nameOf(element)}`;
    return `SELECT ${[...outputOf(input).map(nameOf), added].join(", ")} FROM (${rows})`;
  }

  #aggregate(node: Extract<Relation, { kind: "aggregate" }>): string {
    const keys = node.keys.map(({ attribute }) => nameOf(attribute));
    const computed = node.keys
      .filter(({ attribute, value }) => !equivalent(attribute, value))
      .map(this.#column);
    const input = `SELECT ${["*", ...computed].join(", ")} FROM (${this.relation(node.input)})`;
    const sets = (node.sets ?? [keys.map((_, index) => index)]).map(
      (set) => `(${set.map((index) => keys[index]).join(", ")})`,
    );
    const columns = selectList([...keys, ...node.columns.map(this.#column)], "count(*)");
    if (keys.length === 0) return `SELECT ${columns} FROM (${input})`;
    // Spark gives no grand total for an empty input.
    const having = node.sets ? "HAVING count(*) > 0" : "";
    return `SELECT ${columns} FROM (${input}) GROUP BY GROUPING SETS (${sets.join(", ")}) ${having}`;
  }

  readonly #column = ({ attribute, value }: Computed): string => {
    const outer = this.#columnName;
    this.#columnName = attribute.name;
    const sql = `${this.#value(value)} AS ${nameOf(attribute)}`;
    this.#columnName = outer;
    return sql;
  };

  readonly #value = (value: Typed): string => {
    switch (value.kind) {
      case "attribute":
        return nameOf(value);
      case "literal":
        return this.#literal(inZone(value, this.#zone) as TypedLiteral);
      case "operation":
        return this.#drawn.get(value.draw) ?? this.#drawingOnce(value);
      case "subquery": {
        const column = this.#sideColumns.get(value);
        if (column) return column;
        const query = `(${this.relation(value.relation)})`;
        if (value.form === "scalar") return query;
        if (value.form === "exists") return `(EXISTS ${query})`;
        const test = `(${this.#value(value.args[0])} IN ${query})`;
        const ifNull = this.#memberships.sqlFor(value);
        return ifNull ? `coalesce(${test}, ${ifNull})` : test;
      }
    }
  };

  readonly #quote = (text: string | null): string => this.#literal(literal(STRING, text));

  readonly #key = (value: Typed): string => sortKey(this.#value(value), value.type);

  #window(spec: WindowSpec<Typed>): string {
    const offsetText = (offset: Typed, side: FrameBound["side"]): string => {
      const distance = this.#value(offset);
      if (offset.type.name !== "day-time interval") return distance;
      const [{ expression, descending }] = spec.orderBy;
      const isFixed =
        expression.type.name === "date" || !countsCalendarDays({ side, offset }, this.#zone);
      if (isFixed) return `to_microseconds(${distance})`;
      // Each row has a distance of its own, since the days around it may be longer or shorter.
      const time = this.#value(expression);
      const bound = later(
        time,
        (side === "preceding") === descending ? distance : `(-${distance})`,
      );
      return `to_microseconds(coalesce(abs(epoch_us(${bound}) - epoch_us(${time})), 0))`;
    };
    return windowText(spec, this.#value, { offsetText, keyText: this.#key });
  }

  /** A spelling may repeat its arguments, so their random numbers are drawn beforehand. */
  #drawingOnce(operation: Operation): string {
    const draws = drawsIn(operation).filter((draw) => !this.#drawn.has(draw));
    // DuckDB allows none of these in a lambda.
    const isBarred = (part: Typed): boolean =>
      part.kind === "subquery" || (part.kind === "operation" && part.role !== "scalar");
    if (draws.length === 0 || contains(operation, isBarred)) return this.#operation(operation);
    const results = each(`[${pack(draws.map(() => "random()"))}]`, (numbers) => {
      draws.forEach((draw, i) => this.#drawn.set(draw, member(numbers, i)));
      const sql = this.#operation(operation);
      for (const draw of draws) this.#drawn.delete(draw);
      return sql;
    });
    return `${results}[1]`;
  }

  #operation(operation: Operation): string {
    if (operation.callback) {
      const number = this.answerers.push(answererOf(operation, operation.callback)) - 1;
      const call = callbackSql(operation, operation.args.map(this.#value), this.#query, number);
      return as(call, operation.type);
    }
    const filter = operation.filter && this.#value(operation.filter);
    const over = operation.over ? ` OVER (${this.#window(operation.over)})` : "";
    const { op, role, type, args, ignoreNulls } = operation;
    const invoke = (name: string, list: string): string => {
      if (over) return `${name}(${list}${ignoreNulls ? " IGNORE NULLS" : ""})${over}`;
      const tests = [filter, ignoreNulls && `${list} IS NOT NULL`].filter((test) => !!test);
      const where = tests.length > 0 ? ` FILTER (WHERE ${tests.join(" AND ")})` : "";
      return `${name}(${operation.distinct ? "DISTINCT " : ""}${list})${where}`;
    };
    const overflow = isNarrowing(operation)
      ? this.#quote(overflowText(operation, this.#columnName))
      : undefined;
    const writing = { op, role, type, args, invoke, quote: this.#quote };
    const translate = (texts: readonly string[]): string =>
      overflow ? narrowingSql(operation, texts[0], overflow) : spell(texts, writing);
    // DuckDB computes the arguments also in the rows that FILTER drops, where they might fail.
    const guard = operation.filter && !contains(operation.filter, isRandom) ? filter : undefined;
    const texts = mapArguments(args, this.#value).map((text, i) =>
      guard && args[i].kind === "operation" ? when(guard, text) : text,
    );
    const sql = role === "scalar" ? withoutRepeats(operation, texts, translate) : translate(texts);
    if (sql.length > LONGEST_EXPRESSION) throw tooComplex(undefined);
    // The cast makes Spark's type the real one, whatever DuckDB would have chosen.
    return hiddenIfDeep(as(sql, type), operation);
  }

  #parameter(value: string | Uint8Array): string {
    // Parameters have names, since a spelling may leave an argument out.
    if (this.parameters.length < MOST_PARAMETERS) return `$p${this.parameters.push(value) - 1}`;
    const bytes = `unhex('${Buffer.from(value).toString("hex")}')`;
    return typeof value === "string" ? `decode(${bytes})` : bytes;
  }

  #literal({ type, value }: TypedLiteral): string {
    if (typeof value === "string" || value instanceof Uint8Array) {
      return as(this.#parameter(value), type);
    }
    if (typeof value === "number")
      return as(as(`'${Object.is(value, -0) ? "-0" : value}'`, "DOUBLE"), type);
    if (typeof value !== "bigint") return as(String(value), type);
    if (type.name === "date") return `(DATE '1970-01-01' + ${as(String(value), "INTEGER")})`;
    if (type.name === "timestamp") return `make_timestamp(${as(String(value), "BIGINT")})`;
    return as(`'${formatDecimal(value, type.name === "decimal" ? type.scale : 0)}'`, type);
  }
}
