import { TsFileError } from "@tsfile-js/core";
import { literalOf } from "../../plan/literals.js";
import { invalid } from "../../plan/position.js";
import { ALL_COLUMNS, type Plan, type SetOperation, type Star } from "../../plan/tree.js";
import type { ParameterValues } from "../../syntax/parameters.js";
import type { BuildPlan, Executor } from "../executor.js";
import {
  valueOf,
  Column,
  type ColumnOrName,
  type ColumnOrValue,
  type Columns,
  expressionOf,
  itemOf,
  sortKeyOf,
} from "./column.js";
import { type JoinCondition, joinOf, unionByName } from "./combine.js";
import { Dataset } from "./dataset.js";
import { toNarrow, toWide } from "./forms.js";
import { count, expr } from "./functions.js";
import {
  aggregateColumnsOf,
  aggregatePlan,
  type Aggregates,
  type Groups,
  ofNumbers,
} from "./grouped-data.js";
import { checkJoinAsOfOptions, joinAsOf, type JoinAsOfOptions } from "./join-as-of.js";
import { dropMissing, type Filler, fillMissing, type Names } from "./missing-values.js";
import { checkName, plainName } from "./names.js";
import { describe, dropDuplicates } from "./summaries.js";
import {
  checkEpisodeOptions,
  type EpisodeOptions,
  episodesPlan,
  type ResampleOptions,
  resamplingOf,
} from "./time-series.js";

type NameArguments = (string | readonly string[])[];

type Derive = (build: BuildPlan) => DataFrame;

/** A table that is described but not computed. Each action computes it anew. */
export class DataFrame extends Dataset {
  /** Fills or drops missing values. */
  get na(): MissingValues {
    return new MissingValues(this.#derive);
  }

  select(...columns: Columns): DataFrame {
    const items = columns.flat().map(itemOf);
    return this.#derive((input) => ({ kind: "select", input, items }));
  }

  selectExpr(...expressions: NameArguments): DataFrame {
    return this.select(expressions.flat().map((text) => expr(text)));
  }

  /** Keeps the rows for which a Column or a text in SQL is true. The text may have parameters. */
  filter(test: Column | string, parameters?: ParameterValues): DataFrame {
    const condition = expressionOf(typeof test === "string" ? expr(test, parameters) : test);
    return this.#derive((input) => ({ kind: "filter", input, condition }));
  }

  where(test: Column | string, parameters?: ParameterValues): DataFrame {
    return this.filter(test, parameters);
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, column: Column): DataFrame {
    if (typeof column === "string") {
      throw new TsFileError(
        "INVALID_OPTION",
        "withColumn takes a Column. Use col(), lit() or expr().",
      );
    }
    return this.#selectAll({ set: [[plainName(name), expressionOf(column)]] });
  }

  /** As in Spark, a name that no column has changes nothing. */
  withColumnRenamed(name: string, newName: string): DataFrame {
    return this.#selectAll({ rename: [[plainName(name), plainName(newName)]] });
  }

  /** As in Spark, a name that no column has changes nothing. */
  drop(...columns: Columns): DataFrame {
    const all = columns.flat();
    const drop = all.flatMap((one) => (one instanceof Column ? [] : plainName(one)));
    return this.#selectAll({
      drop,
      except: all.filter((one) => one instanceof Column).map(expressionOf),
    });
  }

  /** Gives all the columns new names. */
  toDF(...names: NameArguments): DataFrame {
    const columns = names.length > 0 ? names.flat().map(checkName) : undefined;
    return this.#derive((input) => ({ kind: "alias", input, columns }));
  }

  /** Lets its columns be named `name.column`, as in a join. */
  alias(name: string): DataFrame {
    return this.#derive((input) => ({ kind: "alias", input, name: checkName(name) }));
  }

  distinct(): DataFrame {
    const items = [{ expression: ALL_COLUMNS }];
    return this.#derive((input) => ({ kind: "select", input, items, distinct: true }));
  }

  /** Keeps one row for each combination of these columns, or of all. */
  dropDuplicates(...names: NameArguments): DataFrame {
    if (names.flat().length === 0) return this.distinct();
    return this.#derive(async (input, executor) =>
      dropDuplicates(input, await executor.schema(input), names.flat()),
    );
  }

  groupBy(...columns: Columns): GroupedData {
    return new GroupedData(this.#derive, { keys: columns.flat().map(itemOf) });
  }

  rollup(...columns: Columns): GroupedData {
    return new GroupedData(this.#derive, { keys: columns.flat().map(itemOf), subtotals: "rollup" });
  }

  cube(...columns: Columns): GroupedData {
    return new GroupedData(this.#derive, { keys: columns.flat().map(itemOf), subtotals: "cube" });
  }

  /** Groups each series into buckets of time, such as "5 minutes". Days follow the session's zone. */
  resample(every: string, options: ResampleOptions = {}): GroupedData {
    return new GroupedData(this.#derive, { keys: [], resampling: resamplingOf(every, options) });
  }

  /** A row for each run of a series' rows in which the condition holds: `start`, `end` and `rows`. */
  episodes(test: Column | string, options: EpisodeOptions = {}): DataFrame {
    checkEpisodeOptions(options);
    const condition = expressionOf(typeof test === "string" ? expr(test) : test);
    return this.#derive(async (input, executor) =>
      episodesPlan(input, (await executor.schema(input)).fields, condition, options),
    );
  }

  /** Aggregates all rows into one. */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  orderBy(...columns: Columns): DataFrame {
    const keys = columns.flat().map(sortKeyOf);
    return this.#derive((input) => ({ kind: "sort", input, keys }));
  }

  sort(...columns: Columns): DataFrame {
    return this.orderBy(...columns);
  }

  limit(count: number): DataFrame {
    return this.#derive((input) => ({ kind: "limit", input, limit: literalOf(count) }));
  }

  offset(count: number): DataFrame {
    return this.#derive((input) => ({ kind: "limit", input, offset: literalOf(count) }));
  }

  /**
   * Joins on a condition, or on the columns of these names, which the result has once. `type` is
   * `inner`, `cross`, `left`, `right`, `full`, `semi` or `anti`, in any of Spark's spellings.
   */
  join(other: DataFrame, on?: JoinCondition, type = "inner"): DataFrame {
    const join = joinOf(on, type);
    return this.#combine(other, (left, right) => ({ ...join, left, right }));
  }

  /**
   * Gives each row the columns of the other's row that is nearest in time, or nulls. The other's
   * time and `by` columns are left out, and a name that both have gets the suffix `_right`.
   */
  joinAsOf(other: DataFrame, options: JoinAsOfOptions = {}): DataFrame {
    checkJoinAsOfOptions(options);
    return this.#combine(other, (left, right, executor) =>
      joinAsOf(left, right, options, executor),
    );
  }

  crossJoin(other: DataFrame): DataFrame {
    return this.join(other);
  }

  /** The rows of both, with their columns matched by position. Repeated rows stay. */
  union(other: DataFrame): DataFrame {
    return this.#setOperation(other, "union", true);
  }

  /** With `allowMissingColumns`, a column that one side lacks is null there. */
  unionByName(
    other: DataFrame,
    allowMissingColumns: boolean | { allowMissingColumns?: boolean } = false,
  ): DataFrame {
    const fills =
      typeof allowMissingColumns === "boolean"
        ? allowMissingColumns
        : allowMissingColumns.allowMissingColumns === true;
    return this.#combine(other, (left, right, executor) =>
      unionByName(left, right, fills, executor),
    );
  }

  intersect(other: DataFrame): DataFrame {
    return this.#setOperation(other, "intersect", false);
  }

  except(other: DataFrame): DataFrame {
    return this.#setOperation(other, "except", false);
  }

  /** The count, mean, standard deviation, minimum and maximum of numbers and text, as text. */
  describe(...names: NameArguments): DataFrame {
    return this.#derive(async (input, executor) =>
      describe(input, await executor.schema(input), names.flat()),
    );
  }

  /** From a column for each series to `time`, `device_name` and a column for each measurement. */
  toNarrow(): DataFrame {
    return this.#derive(async (input, executor) => toNarrow(input, await executor.schema(input)));
  }

  /** From a row for each device and time to `time` and a column for each series. */
  toWide(): DataFrame {
    return this.#derive(toWide);
  }

  readonly #derive: Derive = (build) =>
    new DataFrame(this.runner, async (executor) => build(await this.plan(executor), executor));

  #selectAll(changes: Partial<Star>): DataFrame {
    const items = [{ expression: { ...ALL_COLUMNS, ...changes } }];
    return this.#derive((input) => ({ kind: "select", input, items }));
  }

  #setOperation(other: DataFrame, operator: SetOperation["operator"], all: boolean): DataFrame {
    return this.#combine(other, (left, right) => ({ kind: "set", operator, all, left, right }));
  }

  #combine(
    other: DataFrame,
    build: (left: Plan, right: Plan, executor: Executor) => Plan | Promise<Plan>,
  ): DataFrame {
    if (!(other instanceof DataFrame)) {
      throw new TsFileError("INVALID_OPTION", "The other side must be a DataFrame.");
    }
    return this.#derive(async (left, executor) =>
      build(left, await other.plan(executor), executor),
    );
  }
}

/** What `groupBy` gives. The result has the keys, and then the aggregates. */
export class GroupedData {
  readonly #derive: Derive;
  readonly #groups: Groups;

  /** Use `df.groupBy`. */
  constructor(derive: Derive, groups: Groups) {
    this.#derive = derive;
    this.#groups = groups;
  }

  agg(...aggregates: Aggregates): DataFrame {
    const items = aggregates.flat().flatMap(aggregateColumnsOf).map(itemOf);
    return this.#derive((input, executor) => aggregatePlan(input, this.#groups, items, executor));
  }

  /** A column for each value. Without `values`, a query finds them first. */
  pivot(column: ColumnOrName, values?: readonly ColumnOrValue[]): GroupedData {
    if (this.#groups.subtotals ?? this.#groups.pivot ?? this.#groups.resampling)
      throw invalid("pivot can come only once, right after groupBy.");
    const items = values?.map((value) =>
      value instanceof Column ? itemOf(value) : { expression: valueOf(value) },
    );
    return new GroupedData(this.#derive, {
      ...this.#groups,
      pivot: { column: expressionOf(column), values: items },
    });
  }

  count(): DataFrame {
    return this.agg(count("*").alias("count"));
  }

  /** Like `avg`, `min` and `max`, it takes all numeric columns if none is named. */
  sum(...names: string[]): DataFrame {
    return this.#ofNumbers("sum", names);
  }

  avg(...names: string[]): DataFrame {
    return this.#ofNumbers("avg", names);
  }

  mean(...names: string[]): DataFrame {
    return this.avg(...names);
  }

  min(...names: string[]): DataFrame {
    return this.#ofNumbers("min", names);
  }

  max(...names: string[]): DataFrame {
    return this.#ofNumbers("max", names);
  }

  #ofNumbers(aggregate: string, names: readonly string[]): DataFrame {
    return this.#derive(async (input, executor) => {
      const { fields } = await executor.schema(input);
      return aggregatePlan(
        input,
        this.#groups,
        ofNumbers(aggregate, names, fields, this.#groups),
        executor,
      );
    });
  }
}

/** `df.na`. A missing value is null or NaN. */
export class MissingValues {
  readonly #derive: Derive;

  /** Use `df.na`. */
  constructor(derive: Derive) {
    this.#derive = derive;
  }

  /**
   * One value fills the columns of its kind, among `names` or all: numbers, text or booleans. An
   * object gives each column a value of its own. Values are cast to the column's type.
   */
  fill(value: Filler | Readonly<Record<string, Filler>>, names?: Names): DataFrame {
    return this.#derive(fillMissing(value, names));
  }

  /** Drops the rows that miss `any` (the default) or `all` of the values, or have fewer than so many. */
  drop(names?: readonly string[]): DataFrame;
  drop(how: "any" | "all" | number, names?: Names): DataFrame;
  drop(how: Names | number = "any", names?: Names): DataFrame {
    if (typeof how === "object" && Array.isArray(how)) return this.drop("any", how);
    return this.#derive(dropMissing(how, names));
  }
}
