// Splits each aggregate into partial ones, which tasks compute, and a final one over their results.

import type {
  AggregateFunction,
  Expression,
  PartialAggregate,
  ResultPart,
} from "@tsfile-js/core/internal/tasks";
import { cast, literal } from "../../functions/coercion.js";
import { operation } from "../../functions/operations.js";
import {
  type Attribute,
  attributesIn,
  type Operation,
  optionOf,
  type Typed,
} from "../../plan/resolved.js";
import { fieldOf } from "../../types/arrow-types.js";
import {
  BIGINT,
  BOOLEAN,
  decimal,
  DOUBLE,
  isFloating,
  MAX_PRECISION,
  type SqlType,
} from "../../types/sql-types.js";
import { EPOCH_FACTORS } from "../to-predicate.js";
import type { PipelineBuilder } from "./pipeline-builder.js";
import { call, long, nullOf, storedTypeOf } from "./translate.js";

/** What an aggregate needs of the groups that the tasks make. */
export interface Needs {
  /** Its result depends on the order of the rows. */
  order: boolean;
  /** It must see all of a group's rows in one task. */
  wholeGroups: boolean;
}

/** Each takes the engine a dozen aggregates, and many would take longer to plan than to compute. */
const MOST_MOMENTS = 64;
const WIDE_SUM = decimal(MAX_PRECISION, 0);

function total(op: string, type: SqlType, ...args: Typed[]): Operation {
  return operation("aggregate", op, type, args);
}

function scalar(op: string, ...args: Typed[]): Operation {
  return operation("scalar", op, DOUBLE, args);
}

/** Null unless `left` is above the number. */
function ifAbove(left: Typed, number: number, value: Typed): Operation {
  return scalar("case", operation("scalar", ">", BOOLEAN, [left, literal(DOUBLE, number)]), value);
}

export class PartialAggregates {
  readonly needs: Needs = { order: false, wholeGroups: false };
  private readonly builder: PipelineBuilder<PartialAggregate>;
  private moments = 0;

  constructor(builder: PipelineBuilder<PartialAggregate>) {
    this.builder = builder;
  }

  /** The aggregate over the partial results. Undefined if it cannot be split. */
  finalOf(value: Operation): Typed | undefined {
    if (value.distinct) return undefined;
    const filter = value.filter && this.builder.translate(value.filter);
    if (value.filter && !filter) return undefined;
    const only = (x: Expression, type: SqlType): Expression =>
      filter ? call("if", filter, x, nullOf(type)) : x;
    const final = this.split(value, only);
    return final && { ...final, name: value.name, nullable: value.nullable };
  }

  private split(
    value: Operation,
    only: (x: Expression, type: SqlType) => Expression,
  ): Typed | undefined {
    const { op, args, type } = value;
    const { builder } = this;
    const first = args.at(0);
    if (!first) return undefined;
    const x = builder.translate(first);
    switch (op) {
      case "count": {
        const counted = args.length === 1 ? this.counted(first) : undefined;
        return counted && this.count(first.name, only(counted, first.type));
      }
      case "count_if":
        return x && this.count(first.name, only(call("if", x, long(1n), long(null)), BIGINT));
      case "sum":
        return x && storedTypeOf(type) && total("sum", type, this.sum(first, only(x, first.type)));
      case "avg": {
        if (!x || type.name !== "double") return undefined;
        const kept = only(x, first.type);
        const count = this.add(`count(${first.name})`, BIGINT, "count", [kept]);
        return scalar(
          "try_divide",
          total("sum", DOUBLE, this.sum(first, kept)),
          total("sum", DOUBLE, count),
        );
      }
      case "min":
      case "max":
      case "bool_and":
      case "bool_or":
        return this.extreme(value, only);
      case "min_by":
      case "max_by":
        return this.extremeBy(value, only);
      case "first":
      case "last":
        return value.filter ? undefined : this.edge(value);
      case "percentile":
      case "percentile_disc":
      case "percentile_approx":
        return x && this.quantiles(value, only(x, first.type));
      default: {
        const y = builder.translate(args.at(1) ?? first);
        const other = y && args.length > 1 ? only(y, DOUBLE) : undefined;
        return x && y && this.ofMoments(value, only(x, DOUBLE), other);
      }
    }
  }

  private add(
    label: string,
    type: SqlType,
    name: AggregateFunction,
    args: Expression[],
    part?: ResultPart,
  ): Attribute {
    const stored = type === WIDE_SUM ? "BLOB" : (storedTypeOf(type) ?? "DOUBLE");
    return this.builder.addOutput(fieldOf(label, type), { name, args, part, type: stored });
  }

  /** An expression that is null where the value is, even if a task cannot compute the value. */
  private counted(value: Typed): Expression | undefined {
    const { builder } = this;
    const column = builder.columnOf(value);
    if (column && !builder.isLabel(value)) return { op: "column", name: column.field.name };
    if (value.kind === "literal") return long(value.value === null ? null : 1n);
    const isPresent = builder.translate(operation("scalar", "isnotnull", BOOLEAN, [value]));
    return builder.translate(value) ?? (isPresent && call("if", isPresent, long(1n), long(null)));
  }

  private count(name: string, x: Expression): Typed {
    const sum = total("sum", BIGINT, this.add(`count(${name})`, BIGINT, "count", [x]));
    return operation("scalar", "coalesce", BIGINT, [sum, literal(BIGINT, 0n)]);
  }

  private sum({ name, type }: Typed, x: Expression): Attribute {
    return this.add(`sum(${name})`, isFloating(type) ? DOUBLE : WIDE_SUM, "sum", [x]);
  }

  /**
   * A value as a task can store it, and the way back. A timestamp is stored as the count that it is
   * made from, which has the same order and nulls.
   */
  private stored(
    value: Typed,
    name: AggregateFunction,
    args: (x: Expression, type: SqlType) => Expression[],
  ): Typed | undefined {
    const isWrapped = value.kind === "operation" && value.op in EPOCH_FACTORS;
    const inner = isWrapped ? value.args[0] : value;
    const stored = this.builder.storable(inner);
    if (!stored) return undefined;
    const field = stored.field.clone({ name: `${name}(${inner.name})` });
    const attribute = this.builder.addOutput(field, {
      name,
      args: args(stored.value, inner.type),
      type: stored.type,
    });
    return isWrapped ? { ...value, args: [attribute] } : attribute;
  }

  private extreme(
    value: Operation,
    only: (x: Expression, type: SqlType) => Expression,
  ): Typed | undefined {
    const name = value.op === "min" || value.op === "bool_and" ? "min" : "max";
    const partial = this.stored(value.args[0], name, (x, type) => [only(x, type)]);
    return partial && total(value.op, value.type, partial);
  }

  private extremeBy(
    value: Operation,
    only: (x: Expression, type: SqlType) => Expression,
  ): Typed | undefined {
    const { builder } = this;
    const [result, by] = value.args;
    const name = value.op === "min_by" ? "min" : "max";
    let key: Expression | undefined;
    const partialKey = this.stored(by, name, (x, type) => [(key = only(x, type))]);
    if (!partialKey || !key) return undefined;
    const order = key;
    const partial = builder.readsOnlyLabels(result)
      ? this.labelled(result)
      : this.stored(result, name, (x, type) => [only(x, type), order]);
    this.needs.order = true;
    return partial && total(value.op, value.type, partial, partialKey);
  }

  private labelled(value: Typed): Typed {
    for (const attribute of attributesIn(value)) this.builder.addLabel(attribute);
    return value;
  }

  private edge(value: Operation): Typed | undefined {
    const name = value.op === "first" ? "first" : "last";
    const partial = this.stored(value.args[0], name, (x) => (value.ignoreNulls ? [x, x] : [x]));
    this.needs.order = true;
    return partial && { ...value, args: [partial] };
  }

  /** Each group has one partial result, which is the final one. */
  private quantiles({ op, args, type }: Operation, x: Expression): Typed | undefined {
    const [value, ...options] = args;
    // A double holds every one of these exactly.
    if (!["int", "float", "double"].includes(value.type.name)) return undefined;
    const values = value.type.name === "int" ? call("widen", x) : x;
    const results = (op === "percentile_approx" ? options.slice(0, -1) : options).map((option) => {
      const part = { quantile: optionOf(option) as number, isDiscrete: op !== "percentile" };
      const partial = this.add(
        `percentile(${value.name}, ${part.quantile})`,
        DOUBLE,
        "values",
        [values],
        part,
      );
      return cast(total("max", DOUBLE, partial), value.type);
    });
    this.needs.wholeGroups = true;
    if (type.name !== "array") return results[0];
    if (results.length === 0) return undefined;
    const isPresent = operation("scalar", "isnotnull", BOOLEAN, [results[0]]);
    return operation("scalar", "case", type, [
      isPresent,
      operation("scalar", "array", type, results),
    ]);
  }

  private ofMoments(
    { op, args }: Operation,
    x: Expression,
    other: Expression | undefined,
  ): Typed | undefined {
    if (!/^(stddev|var|covar)_(samp|pop)$|^corr$|^regr_(slope|intercept)$/.test(op))
      return undefined;
    if (++this.moments > MOST_MOMENTS) return undefined;
    const y = other ?? x;
    const names = args.map(({ name }) => name).join(", ");
    const { count, moment, firstMean, secondMean } = this.merged(names, [x, y], !other);
    const spreadOf = (a: Expression, b: Expression): Typed =>
      this.merged(names, [a, a, b], true).moment;

    if (op === "corr") {
      const product = scalar("*", scalar("sqrt", spreadOf(x, y)), scalar("sqrt", spreadOf(y, x)));
      return ifAbove(count, 1, scalar("try_divide", moment, product));
    }
    if (op.startsWith("regr")) {
      const slope = scalar("try_divide", moment, spreadOf(y, x));
      return op === "regr_slope" ? slope : scalar("-", firstMean, scalar("*", slope, secondMean));
    }
    const lost = op.endsWith("samp") ? 1 : 0;
    const variance = ifAbove(
      count,
      lost,
      scalar("try_divide", moment, scalar("-", count, literal(DOUBLE, lost))),
    );
    return op.startsWith("stddev") ? scalar("sqrt", variance) : variance;
  }

  /**
   * The co-moment of a whole group is the sum of its parts', plus that of the parts' means, each
   * weighted by its count n. With k parts, means a and b, and the overall mean A of the first, that
   * is k * (covar(n * a, b) - A * covar(n, b)). Unlike sums of squares, this keeps its digits.
   */
  private merged(
    names: string,
    args: Expression[],
    isSpread: boolean,
  ): Record<"count" | "moment" | "firstMean" | "secondMean", Typed> {
    const part = (moment: Extract<ResultPart, { moment: unknown }>["moment"]): Attribute =>
      this.add(`${moment}(${names})`, DOUBLE, "moments", args, { moment });
    const n = part("count");
    const a = part("first mean");
    const b = ifAbove(n, 0, isSpread ? a : part("second mean"));
    const count = total("sum", DOUBLE, n);
    const meanOf = (means: Typed): Typed =>
      scalar("try_divide", total("sum", DOUBLE, scalar("*", n, means)), count);
    const [firstMean, secondMean] = [meanOf(a), meanOf(b)];
    const covariance = (left: Typed): Typed => total("covar_pop", DOUBLE, left, b);
    const between = scalar(
      "-",
      covariance(scalar("*", n, a)),
      scalar("*", firstMean, covariance(n)),
    );
    const parts = cast(total("count", BIGINT, b), DOUBLE);
    const moment = scalar(
      "+",
      total("sum", DOUBLE, part("co-moment")),
      scalar("*", parts, between),
    );
    // Rounding can take a spread of 0 a little below.
    return {
      count,
      firstMean,
      secondMean,
      moment: isSpread ? scalar("greatest", moment, literal(DOUBLE, 0)) : moment,
    };
  }
}
