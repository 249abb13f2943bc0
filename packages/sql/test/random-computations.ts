// Random queries over a view `t`, of the shapes that a scan's tasks can compute.

import type { Field } from "apache-arrow";
import { sqlTypeOf } from "../dist/types/arrow-types.js";
import type { Dice } from "./dice.js";

type Row = Record<string, unknown>;

/** Above this, sums of doubles lose so much that their order decides the leading digits. */
const LARGEST_SUMMED = 1e10;
/** Of a larger table, a query that gives rows keeps only some. */
const MOST_ROWS = 2000;
const COMPARISONS = ["=", "!=", "<", "<=", ">", ">="];
const MOMENTS = ["stddev_samp", "stddev_pop", "var_samp", "var_pop"];
const CO_MOMENTS = ["covar_samp", "covar_pop", "corr", "regr_slope", "regr_intercept"];

const quoted = ({ name }: Field): string => `\`${name.replaceAll("`", "``")}\``;

/** A result column whose name starts with `sum` or `moment` may differ by rounding. */
export class Computations {
  private readonly dice: Dice;
  private readonly labels: string[];
  private readonly values: string[];
  private readonly numbers: string[];
  private readonly wholes: string[];
  private readonly summable: string[];
  private readonly flags: string[];
  private readonly times: bigint[];
  private readonly isStamped: boolean;
  private readonly isLarge: boolean;
  /** Whether a device has two rows of one time, which a window may then take in either order. */
  private readonly hasTies: boolean;
  /** The time as a number and as a timestamp. */
  private readonly ticks: string;
  private readonly stamp: string;
  private aliases = 0;

  /** `rows` may be a sample of the table, which has `rowCount`. */
  constructor(dice: Dice, fields: Field[], rows: Row[], rowCount = rows.length) {
    const isLabel = ({ metadata }: Field) => /TAG|PARTITION/.test(metadata.get("category") ?? "");
    const values = fields.slice(1).filter((field) => !isLabel(field));
    const ofType = (type: RegExp) => values.filter((field) => type.test(sqlTypeOf(field).name));
    const namesOr = (found: Field[], other: string) => (found.length ? found.map(quoted) : [other]);
    const isSummable = ({ name }: Field) =>
      rows.every((row) => {
        const size = Math.abs(Number(row[name]));
        return size < LARGEST_SUMMED || !Number.isFinite(size);
      });
    const numbers = ofType(/^(int|bigint|float|double)$/);
    this.dice = dice;
    this.labels = fields.filter(isLabel).map(quoted);
    this.values = namesOr(values, "time");
    this.numbers = namesOr(numbers, "1");
    this.wholes = namesOr(ofType(/^(int|bigint)$/), "2");
    this.summable = namesOr(numbers.filter(isSummable), "3");
    this.flags = namesOr(ofType(/^boolean$/), "true");
    this.isStamped = sqlTypeOf(fields[0]).name === "timestamp";
    this.isLarge = rowCount > MOST_ROWS;
    this.times = rows.map(({ time }) => BigInt(time instanceof Date ? +time : (time as bigint)));
    const labels = fields.filter(isLabel);
    const places = rows.map((row, i) => [this.times[i], ...labels.map(({ name }) => row[name])]);
    this.hasTies = new Set(places.map(String)).size < rows.length;
    this.ticks = this.isStamped ? "unix_millis(time)" : "time";
    this.stamp = this.isStamped ? "time" : "timestamp_millis(time)";
  }

  query(): string {
    this.aliases = 0;
    return this.oneOf(
      () => this.grouped(),
      () => this.grouped(),
      () => this.grouped(),
      () => this.computed(),
      () => this.joined(),
      () => this.windowed(),
      () => this.windowed(),
      () => this.top(),
      () => this.ranked(),
      () => this.nested(),
    );
  }

  private oneOf(...makers: (() => string)[]): string {
    return this.dice.pick(makers)();
  }

  private named(value: string, prefix = "c"): string {
    return `${value} as ${prefix}${this.aliases++}`;
  }

  /** A number that cannot fail, since a condition may be tested on more rows in one plan. */
  private safe(): string {
    const { dice } = this;
    const [x, y] = [dice.pick(this.numbers), dice.pick(this.numbers)];
    const whole = dice.pick(this.wholes);
    if (dice.oneIn(2)) return x;
    return dice.pick([
      `double(${x}) * ${y}`,
      `${x} - 0.5d`,
      `round(double(${x}))`,
      `abs(double(${x}))`,
      `try_divide(${x}, ${y})`,
      `${whole} % 3`,
      `pmod(${whole}, 3)`,
      `${whole} div 2`,
      `coalesce(${x}, ${y})`,
      `nullif(${x}, 1)`,
      `greatest(${x}, ${y})`,
      `least(${x}, ${y}, 2)`,
    ]);
  }

  /** A number that may overflow or divide by zero, perhaps only in a branch that is not taken. */
  private risky(depth = 2): string {
    const { dice } = this;
    if (depth === 0) {
      return dice.oneIn(5) ? dice.pick(["0", "2", "-1", "0.5d", "3L"]) : dice.pick(this.numbers);
    }
    const [x, y] = [this.risky(depth - 1), this.risky(dice.below(depth))];
    const whole = dice.pick(this.wholes);
    return dice.pick([
      ...["+", "-", "*", "/"].map((op) => `(${x} ${op} ${y})`),
      ...["negative", "positive", "abs", "sqrt", "floor", "ceil", "round"].map((f) => `${f}(${x})`),
      ...["int", "bigint", "float", "double"].map((type) => `cast(${x} as ${type})`),
      ...["try_divide", "coalesce", "nullif", "greatest", "least"].map((f) => `${f}(${x}, ${y})`),
      `pow(${x}, 2)`,
      `int(${this.test()})`,
      `if(${y} = 0, null, ${x} / ${y})`,
      `if(${whole} between -9 and 9, ${whole} * ${whole}, ${y})`,
      `case when ${this.test()} then ${x} when ${this.test()} then ${y} end`,
      this.safe(),
    ]);
  }

  private test(depth = 1): string {
    const { dice } = this;
    if (depth > 0 && dice.oneIn(3)) {
      return `(${this.test(0)} ${dice.pick(["and", "or", "and not", "or not"])} ${this.test(0)})`;
    }
    const op = dice.pick(COMPARISONS);
    const label = this.labels.length > 0 ? dice.pick(this.labels) : "'a'";
    return dice.pick([
      `${this.safe()} ${op} ${dice.pick(["0", "1", "2.5d", "40", "double('NaN')"])}`,
      `${dice.pick(this.numbers)} ${op} ${dice.pick(["0", "2", "100"])}`,
      `${this.safe()} ${op} ${this.safe()}`,
      `${this.safe()} between 0 and ${dice.pick(this.numbers)}`,
      `${this.safe()} in (0, 1, ${dice.pick(["2", "null"])})`,
      `${dice.pick(this.values)} is ${dice.pick(["", "not "])}null`,
      `${this.ticks} ${op} ${dice.pick(this.times) ?? 0}`,
      `string(${label}) ${op} 'a'`,
      `${label} is not null`,
      dice.pick(this.flags),
    ]);
  }

  private where(): string {
    return this.dice.oneIn(2) ? "" : `where ${this.test()}`;
  }

  private someLabels(): string[] {
    return this.labels.filter(() => !this.dice.oneIn(3));
  }

  private bucket(): string {
    const { dice, ticks, stamp } = this;
    const width = dice.pick(this.isLarge ? [60_000, 36e5, 864e5] : [7, 1000, 36e5, 864e5]);
    const unit = dice.pick(["minute", "hour", "day", "week", "month", "year"]);
    const length = dice.pick(["1 minute", "7 minutes", "1 hour", "1 day"]);
    return dice.pick([
      `${ticks} div ${width}`,
      `${ticks} - ${ticks} % ${width}`,
      `${ticks} - pmod(${ticks}, ${width})`,
      `floor(${ticks} / ${width})`,
      `ceil(${ticks} / ${width})`,
      `bigint(${ticks} / ${width}) * ${width}`,
      `(${ticks} + 500) div ${width}`,
      `${ticks} div ${width} % 3`,
      `timestamp_millis(${ticks} div ${width} * ${width})`,
      `date_trunc('${unit}', ${stamp})`,
      `date_trunc('${unit}', ${stamp})`,
      `${dice.pick(["date", "to_date", "hour", "minute", "dayofweek", "month"])}(${stamp})`,
      `date_format(${stamp}, '${dice.pick(["yyyy-MM-dd HH", "HH:mm", "yyyy-MM"])}')`,
      `window(${stamp}, '${length}').start`,
      `window(${stamp}, '${length}', '${length}', '20 seconds').end`,
    ]);
  }

  private keys(): string[] {
    const { dice } = this;
    const keys = this.someLabels();
    if (dice.oneIn(2)) keys.push(this.bucket());
    if (dice.oneIn(5)) keys.push(`${dice.pick(this.wholes)} % 4`);
    if (dice.oneIn(8)) keys.push(this.test());
    if (dice.oneIn(6) && !this.isLarge) keys.push(dice.pick(this.values));
    return keys;
  }

  /** `hasOrder` tells whether the rows reach the aggregate in a known order. */
  private aggregate(hasOrder: boolean): string {
    const { dice } = this;
    const filter = dice.oneIn(6) ? ` filter (where ${this.test()})` : "";
    const exact = (call: string) => () => this.named(call + filter);
    const near = (prefix: string, call: string) => () => this.named(call + filter, prefix);
    const any = dice.pick([dice.pick(this.values), dice.pick(this.numbers), this.safe(), "time"]);
    const [x, y] = [dice.pick(this.summable), dice.pick(this.summable)];
    const extreme = dice.pick(["min", "max"]);
    const whole = dice.pick(this.wholes);
    const fraction = dice.pick([0, 0.1, 0.5, 0.75, 1]);
    const ordered = [
      exact(`${extreme}_by(${any}, ${dice.pick(["time", this.stamp, this.safe()])})`),
      exact(`${extreme}_by(${dice.pick([...this.labels, "time"])}, ${this.safe()})`),
      exact(`${dice.pick(["first", "last"])}(${any}, ${dice.oneIn(2)})`),
    ];
    return this.oneOf(
      exact("count(*)"),
      exact(`count(${any})`),
      exact(`count_if(${this.test()})`),
      exact(`${extreme}(${any})`),
      exact(`${extreme}(${dice.pick([this.stamp, this.risky(), ...this.labels])})`),
      exact(`bool_${dice.pick(["and", "or"])}(${this.test()})`),
      exact(`sum(${whole})`),
      exact(`${dice.pick(["count", "sum"])}(distinct int(${whole} % 5))`),
      exact(`count(distinct ${dice.pick([...this.labels, this.bucket()])})`),
      exact(`percentile_approx(${this.safe()}, ${fraction})`),
      exact(`percentile_disc(${fraction}) within group (order by ${x})`),
      near("sum", dice.pick([`median(${x})`, `percentile(${x}, array(${fraction}, 0.3))`])),
      near("sum", `sum(${x})`),
      near("sum", `avg(${dice.pick([x, `abs(double(${x}) * ${y})`, `abs(1 / ${x})`])})`),
      near("moment", `${dice.pick(MOMENTS)}(${x})`),
      near("moment", `${dice.pick(CO_MOMENTS)}(${x}, ${y})`),
      ...(hasOrder ? ordered : []),
    );
  }

  private grouped(): string {
    const { dice } = this;
    const keys = this.keys();
    const hasSets = keys.length > 0 && !keys.join().includes("window") && dice.oneIn(6);
    const columns = [
      ...keys.map((key) => this.named(key)),
      ...dice.some(3, () => this.aggregate(!hasSets)),
    ];
    const groups = hasSets ? `${dice.pick(["rollup", "cube"])}(${keys})` : "all";
    return `select ${columns} from t ${this.where()} group by ${groups}`;
  }

  private thinned(query: string): string {
    return this.isLarge ? `select * from (${query}) where ${this.ticks} % 101 = 0` : query;
  }

  private computed(): string {
    const columns = this.dice.some(2, () => this.named(this.risky()));
    const thinning = this.isLarge ? 101 : 2;
    return `select time, ${columns}, ${this.named(this.test())} from t where ${this.ticks} % ${thinning} = 0`;
  }

  /** The other side has repeated and null keys, and lacks some. */
  private joined(): string {
    const { dice } = this;
    const key = dice.pick([...this.labels, `int(${dice.pick(this.wholes)} % 4)`, this.bucket()]);
    const other = `(select k, w from (select distinct ${key} as k from t order by 1 limit 2),
      (values (1), (2), (2)) as weights(w))`;
    const type = dice.pick(["inner", "inner", "left", "right", "full", "left semi", "left anti"]);
    const isOneSided = type.includes(" ");
    const sides = isOneSided || dice.oneIn(2) ? ["t", other] : [other, "t"];
    const keys = isOneSided ? this.someLabels() : dice.pick([[], ["w"], ["k"], this.someLabels()]);
    const columns = [...keys, ...dice.some(2, () => this.aggregate(false))];
    const on = `${key.includes("window") ? "null" : key} ${dice.pick(["=", "=", "<=>", "<"])} k`;
    return `select ${columns} from ${sides.join(` ${type} join `)} on ${on} ${this.where()} group by all`;
  }

  private frame(isStamped: boolean): string {
    const { dice } = this;
    const isRange = this.hasTies || dice.oneIn(2);
    const lengths = isRange ? [0, 3000, 900_000, 2_469_134] : [0, 1, 2, 9];
    const [near, far] = [dice.pick(lengths), dice.pick(lengths)]
      .sort((a, b) => a - b)
      .map((length) => (isRange && isStamped ? `interval ${length} milliseconds` : length));
    const bounds = dice.pick([
      `${far} preceding and current row`,
      `${far} preceding and ${near} preceding`,
      `${near} preceding and ${far} following`,
      `${near} following and ${far} following`,
      `unbounded preceding and ${near} following`,
      "current row and unbounded following",
      "unbounded preceding and unbounded following",
    ]);
    return dice.oneIn(5) ? "" : `${isRange ? "range" : "rows"} between ${bounds}`;
  }

  private window(): string {
    const { dice } = this;
    const partition = this.labels.length > 0 ? `partition by ${this.labels}` : "";
    const key = dice.pick(["time", "time", this.stamp]);
    const order = `${partition} order by ${key} ${dice.pick(["asc", "desc"])}`;
    const frame = this.frame(key === this.stamp);
    const framed = dice.oneIn(8) ? partition : `${order} ${frame}`;
    const x = this.safe();
    const shift = `${dice.pick(["lag", "lead"])}(${x}${dice.pick(["", ", 0", ", 3", ", -2", ", 2, 7"])})`;
    const byPosition = [
      () => this.named(`row_number() over (${order})`),
      () => this.named(`${shift} over (${order})`),
      () => this.named(`${dice.pick(["first", "last"])}(${x}) over (${order} ${frame})`),
    ];
    return this.oneOf(
      ...(this.hasTies ? [] : byPosition),
      () => this.named(`rank() over (${order})`),
      () => this.named(`${dice.pick(["count", "min", "max"])}(${x}) over (${framed})`),
      () => this.named(`count(*) over (${framed})`),
      () => this.named(`sum(${dice.pick(this.wholes)}) over (${framed})`),
      () => {
        const call = `${dice.pick(["sum", "avg"])}(${dice.pick(this.summable)})`;
        return this.named(`${call} over (${framed})`, "sum");
      },
    );
  }

  private windowed(): string {
    const columns = this.dice.some(2, () => this.window());
    const rows = `select ${["time", ...this.labels, ...columns]} from t ${this.where()}`;
    if (!columns[0].endsWith(" c0") || this.dice.oneIn(2)) return this.thinned(rows);
    const totals = [...this.someLabels(), "count(*)", "max(c0)", "min(time)"];
    return `select ${totals} from (${rows}) where c0 > 1 group by all`;
  }

  private sortKeys(): string[] {
    const { dice } = this;
    const key = () => dice.pick([this.safe(), this.safe(), "time", this.stamp]);
    return dice.some(2, key).map((one) => one.replace(/^\d$/, "time"));
  }

  private order(keys: string[]): string {
    const direction = () => this.dice.pick(["asc", "desc", "asc nulls last", "desc nulls first"]);
    return `order by ${keys.map((key) => `${key} ${direction()}`)}`;
  }

  /** Ties are broken by every column that is shown, or else only the key is shown. */
  private top(): string {
    const { dice } = this;
    const limit = `limit ${dice.pick([1, 3, 40])} offset ${dice.pick([0, 0, 2])}`;
    const keys = this.sortKeys();
    if (dice.oneIn(2)) {
      const columns = keys.map((key) => this.named(key));
      return `select ${columns} from t ${this.where()} ${this.order(keys)} ${limit}`;
    }
    const shown = new Set(["time", ...this.labels, ...this.sortKeys()]);
    return `select ${[...shown]} from t ${this.where()} ${this.order([...keys, ...shown])} ${limit}`;
  }

  /** Which of two tied rows gets a number is open, so `row_number` shows only the keys. */
  private ranked(): string {
    const { dice } = this;
    const [labels, keys] = [this.someLabels(), this.sortKeys()];
    const partition = labels.length > 0 ? `partition by ${labels}` : "";
    const name = dice.pick(["row_number", "rank"]);
    const shown = name === "rank" ? ["time", ...this.labels] : [...labels, ...keys];
    const columns = shown.map((value) => this.named(value));
    const rank = `${name}() over (${partition} ${this.order(keys)}) as place`;
    const bound = dice.pick(["= 1", "<= 3", "< 3", "= 2"]);
    return `select * from (select ${columns}, ${rank} from t ${this.where()}) where place ${bound}`;
  }

  private nested(): string {
    const x = this.dice.pick(this.numbers);
    return this.oneOf(
      () => `select count(*) from t where ${x} >= (select max(${x}) from t ${this.where()})`,
      () =>
        `select count(*) from t where time in (select max(time) from t group by ${this.bucket()})`,
      () => `select distinct ${[...this.someLabels(), this.bucket()]} from t ${this.where()}`,
      () => `select max(c), count(c) from (select ${this.risky()} as c from t ${this.where()})`,
      () =>
        `select count(*), max(n) from (select ${this.bucket()}, count(*) as n from t group by all)`,
    );
  }
}
