// An as-of join for an engine that has none. The rows of both sides are sorted together, and each
// left row takes the last right row before it. That costs one sort, and never a product.
import { memberAt } from "../analysis/resolve-column.js";
import { over } from "../analysis/steps.js";
import { literal } from "../functions/coercion.js";
import { operation, scalar, test } from "../functions/operations.js";
import {
  type Attribute,
  childrenOf,
  conjunctsOf,
  type Operation,
  outputOf,
  type Relation,
  type Typed,
} from "../plan/resolved.js";
import { BOOLEAN, structOf } from "../types/sql-types.js";

/** Far above the ids that an analysis can give. */
let nextId = 1e9;

export function asOfByWindow(
  join: Extract<Relation, { kind: "join" }>,
  match: Operation,
): Relation {
  const [leftColumns, rightColumns] = [outputOf(join.left), outputOf(join.right)];
  const keys = conjunctsOf(join.on).filter((key) => key.kind === "operation");
  const pairs = [match, ...keys].map(childrenOf);
  const rowType = structOf(rightColumns.map(({ type }, i) => ({ name: `f${i}`, type })));

  const leftValues = [
    literal(BOOLEAN, true),
    literal(rowType, null),
    ...pairs.map(([own]) => own),
    ...leftColumns,
  ];
  const rightValues = [
    literal(BOOLEAN, false),
    scalar("struct", rowType, ...rightColumns),
    ...pairs.map(([, own]) => own),
    ...leftColumns.map(({ type }) => literal(type, null)),
  ];
  const conditions = pairs.map(([, own]) => test("isnotnull", own));
  const top = selecting(join.left, leftValues);
  const bottom = selecting({ kind: "filter", input: join.right, conditions }, rightValues);
  const union: Relation = { kind: "set", operator: "union", all: true, left: top, right: bottom };

  const [isLeft, row, time, ...rest] = outputOf(union);
  const order = [
    { expression: time, descending: match.op.startsWith("<"), nullsFirst: true },
    // At the same time, a right row comes first only if it may match.
    { expression: isLeft, descending: !match.op.endsWith("="), nullsFirst: true },
  ];
  const last = { ...operation("aggregate", "last", rowType, [row]), ignoreNulls: true };
  const nearest = over(last, rest.slice(0, keys.length), order);
  const matched = selecting(union, [isLeft, nearest, ...rest.slice(keys.length)]);

  const [isKept, found, ...own] = outputOf(matched);
  return {
    kind: "project",
    input: { kind: "filter", input: matched, conditions: [isKept] },
    columns: [
      ...leftColumns.map((attribute, i) => ({ attribute, value: own[i] })),
      ...rightColumns.map((attribute, i) => ({ attribute, value: memberAt(found, i, `f${i}`) })),
    ],
  };
}

function selecting(input: Relation, values: readonly Typed[]): Relation {
  const columns = values.map((value) => {
    const { name, type } = value;
    const attribute: Attribute = { kind: "attribute", id: nextId++, name, type, nullable: true };
    return { attribute, value };
  });
  return { kind: "project", input, columns };
}
