// Where standard SQL's `x IN (subquery)` gives NULL, Spark gives false, and it does so for NOT IN
// too. If the NOT stands further away, Spark's answer depends on its optimizer, so we refuse.
import {
  childrenOf,
  type Operation,
  outputOf,
  type Relation,
  type Subquery,
  type Typed,
} from "../../plan/resolved.js";
import { subqueriesIn } from "./join-subqueries.js";
import { raise } from "./sql-text.js";

/** Whether a value is used as it is, under a NOT, or in a way that might become either. */
type Use = "plain" | "negated" | "unsure";

const FLIPPED = { plain: "negated", negated: "plain", unsure: "unsure" } as const;

const IN_PLACE_OF_NULL = {
  plain: "false",
  negated: "true",
  unsure: raise(
    "UNSUPPORTED",
    "IN (subquery) met a NULL where the answer of Spark depends on its optimizer. Use EXISTS.",
  ),
};

/** Finds each IN whose value is used, not just filtered on, and the SQL to put for its NULL. */
export class NullMemberships {
  readonly #uses = new Map<Subquery, Use>();
  /** The ids of the columns that a later step negates, or may negate. */
  readonly #unsure = new Set<number>();

  constructor(relation: Relation) {
    this.#visitRelation(relation);
  }

  sqlFor(test: Subquery): string | undefined {
    const use = this.#uses.get(test);
    return use && IN_PLACE_OF_NULL[use];
  }

  #visitRelation(node: Relation): void {
    if (node.kind === "project" || node.kind === "aggregate") {
      const columns = node.kind === "project" ? node.columns : [...node.keys, ...node.columns];
      for (const { attribute, value } of columns) {
        this.#visit(value, this.#unsure.has(attribute.id) ? "unsure" : "plain", false);
      }
    } else if (node.kind === "filter") {
      for (const test of node.conditions) this.#visit(test, "plain", true);
    } else if (node.kind === "join") {
      this.#visit(node.on, "plain", true);
      // In the condition of an outer join, an IN that reads no outer column keeps its NULL.
      for (const subquery of node.type === "inner" ? [] : subqueriesIn(node.on)) {
        if (subquery.args.length === 1) this.#uses.delete(subquery);
      }
    } else if (node.kind === "generate") {
      this.#visit(node.list, "plain", false);
    } else if (node.kind === "set") {
      const [left, right] = [node.left, node.right].map(outputOf);
      left.forEach(({ id }, index) => this.#unsure.has(id) && this.#unsure.add(right[index].id));
    }
    if ("input" in node) this.#visitRelation(node.input);
    if ("left" in node) for (const side of [node.left, node.right]) this.#visitRelation(side);
  }

  /** In a condition, NULL has the same effect as what Spark puts in its place. */
  #visit(value: Typed, use: Use, isCondition: boolean): void {
    if (value.kind === "attribute") {
      if (use !== "plain") this.#unsure.add(value.id);
    } else if (value.kind === "subquery") {
      this.#visitSubquery(value, use, isCondition);
    } else if (value.kind === "operation") {
      const { op, args } = value;
      const truth = op === "=" ? args.find((arg) => arg.kind === "literal")?.value : undefined;
      const isLogical = ["and", "or", "not"].includes(op) || typeof truth === "boolean";
      const logicalUse = op === "not" || truth === false ? FLIPPED[use] : use;
      for (const child of new Set(childrenOf(value))) {
        if (isLogical) this.#visit(child, logicalUse, isCondition);
        else this.#visit(child, useWithin(value, child, use), false);
      }
    }
  }

  #visitSubquery(subquery: Subquery, use: Use, isCondition: boolean): void {
    const operand = subquery.form === "in" ? subquery.args[0] : undefined;
    const isNull = operand?.kind === "literal" && operand.value === null;
    if (operand && !isNull && !isCondition) {
      this.#uses.set(subquery, (this.#uses.get(subquery) ?? use) === use ? use : "unsure");
    }
    if (operand) this.#visit(operand, "plain", false);
    this.#visitRelation(subquery.relation);
  }
}

/** Spark turns IS FALSE into a NOT, and moves a NOT into the branches of a CASE. */
function useWithin({ op, args, type }: Operation, child: Typed, use: Use): Use {
  if (child.type.name !== "boolean") return "plain";
  const isFalseTest = op === "<=>" && args.some((arg) => arg.kind === "literal" && !arg.value);
  const mayMove = type.name === "boolean" && ["<=>", "case"].includes(op);
  return isFalseTest || (mayMove && use !== "plain") ? "unsure" : "plain";
}
