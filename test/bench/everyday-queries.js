// The questions that people ask of sensor data every day.

/**
 * @typedef {object} EverydayQuery
 * @property {"plant" | "fleet" | "days"} data
 * @property {string} sql Its last column is a number, which is summed to compare answers.
 * @property {string} [duckdb] DuckDB's spelling, where it differs from Spark's.
 */

/** Five hours after the data's first row. */
const WINDOW_START = 1_700_000_000_000 + 5 * 3_600_000;

/** @type {Record<string, EverydayQuery>} */
export const EVERYDAY = {
  means: {
    data: "plant",
    sql:
      "select device, avg(temperature) + max(pressure) + avg(power) + max(counter) + avg(state) " +
      "from readings group by device",
  },
  hourly: {
    data: "plant",
    sql:
      "select device, date_trunc('hour', timestamp_millis(time)) h, avg(temperature) " +
      "from readings group by 1, 2",
    duckdb:
      "select device, date_trunc('hour', make_timestamp_ms(time)) h, avg(temperature) " +
      "from readings group by 1, 2",
  },
  "site-minutes": {
    data: "plant",
    sql:
      "select site, w.start, m " +
      "from (select site, window(timestamp_millis(time), '1 minute') w, max(power) m " +
      "from readings group by 1, 2)",
    duckdb: "select site, time // 60000, max(power) from readings group by 1, 2",
  },
  spread: {
    data: "plant",
    sql: "select device, stddev(power) + stddev(temperature) from readings group by device",
  },
  median: {
    data: "plant",
    sql: "select device, percentile(power, 0.5) from readings group by device",
    duckdb: "select device, median(power) from readings group by device",
  },
  product: { data: "plant", sql: "select site, sum(power * pressure) from readings group by site" },
  "by-state": { data: "plant", sql: "select state, avg(power) from readings group by state" },
  threshold: { data: "plant", sql: "select time, device, power from readings where power > 660" },
  top: {
    data: "plant",
    sql: "select time, device, power from readings order by power desc limit 10",
  },
  latest: {
    data: "plant",
    sql: "select device, max_by(temperature, time) from readings group by device",
  },
  changes: {
    data: "plant",
    sql:
      "select count(*) from (select state, lag(state) " +
      "over (partition by device order by time) b from readings) where state <> b",
  },
  moving: {
    data: "plant",
    sql:
      "select max(m) from (select avg(power) over (partition by device order by time " +
      "rows between 59 preceding and current row) m from readings)",
  },
  join: {
    data: "plant",
    sql:
      "select label, avg(power) from readings " +
      "join (values (0, 'off'), (1, 'warm'), (2, 'on'), (3, 'on')) s(state, label) " +
      "using (state) group by label",
  },
  "fleet-spread": { data: "fleet", sql: "select site, stddev(power) from readings group by site" },
  "fleet-latest": {
    data: "fleet",
    sql: "select device, max_by(temperature, time) from readings group by device",
  },
  "days-window": {
    data: "days",
    sql:
      "select device, avg(power) from readings " +
      `where time >= ${WINDOW_START} and time < ${WINDOW_START + 300_000} group by device`,
  },
  "days-device": {
    data: "days",
    sql: "select time, temperature from readings where device = 'd00042'",
  },
};

/**
 * The same kinds in other spellings. They show whether a gain holds for a kind or only for a text.
 * @type {Record<string, EverydayQuery>}
 */
export const OTHERS = {
  variance: {
    data: "plant",
    sql: "select device, var_pop(temperature) from readings group by device",
  },
  correlation: {
    data: "plant",
    sql: "select site, corr(power, temperature) from readings group by site",
  },
  "count-if": {
    data: "plant",
    sql: "select device, count_if(power > 600) from readings group by device",
  },
  "sum-case": {
    data: "plant",
    sql:
      "select site, sum(case when state = 1 then power else 0 end) from readings " +
      "group by site",
  },
  distinct: {
    data: "plant",
    sql: "select device, count(distinct state) from readings group by device",
  },
  p95: {
    data: "plant",
    sql: "select site, percentile(temperature, 0.95) from readings group by site",
    duckdb: "select site, quantile_cont(temperature, 0.95) from readings group by site",
  },
  "time-div": {
    data: "plant",
    sql: "select device, time div 600000 b, min(power) from readings group by 1, 2",
    duckdb: "select device, time // 600000 b, min(power) from readings group by 1, 2",
  },
  "time-modulo": {
    data: "plant",
    sql: "select time - time % 300000 b, sum(power) from readings group by 1",
  },
  "time-floor": {
    data: "plant",
    sql: "select site, floor(time / 900000) b, avg(pressure) from readings group by 1, 2",
  },
  "hour-of-day": {
    data: "plant",
    sql: "select hour(timestamp_millis(time)) h, avg(power) from readings group by 1",
    duckdb: "select hour(make_timestamp_ms(time)) h, avg(power) from readings group by 1",
  },
  earliest: {
    data: "plant",
    sql: "select device, min_by(power, time) from readings group by device",
  },
  newest: {
    data: "plant",
    sql: "select device, power, time from readings order by time desc limit 100",
  },
  coldest: {
    data: "plant",
    sql: "select time, device, temperature from readings order by temperature limit 20",
  },
  "row-number": {
    data: "plant",
    sql:
      "select device, power from (select device, power, row_number() " +
      "over (partition by device order by time desc) n from readings) where n = 1",
  },
  lead: {
    data: "plant",
    sql:
      "select count(*) from (select power, lead(power) " +
      "over (partition by device order by time) n from readings) where n > power",
  },
  steps: {
    data: "plant",
    sql:
      "select device, max(d) from (select device, power - lag(power) " +
      "over (partition by device order by time) d from readings) group by device",
  },
  "running-sum": {
    data: "plant",
    sql:
      "select max(s) from (select sum(power) over (partition by device order by time) s " +
      "from readings)",
  },
  "moving-max": {
    data: "plant",
    sql:
      "select avg(m) from (select max(temperature) over (partition by device order by time " +
      "rows between 9 preceding and current row) m from readings)",
  },
  "site-join": {
    data: "plant",
    sql:
      "select region, max(power) from readings " +
      "join (values ('s00', 'north'), ('s01', 'north'), ('s02', 'south')) r(site, region) " +
      "using (site) group by region",
  },
  histogram: {
    data: "plant",
    sql: "select floor(power / 10) b, count(*) from readings group by 1",
  },
  "fleet-means": { data: "fleet", sql: "select device, avg(power) from readings group by device" },
  "fleet-buckets": {
    data: "fleet",
    sql: "select site, time div 60000 b, avg(temperature) from readings group by 1, 2",
    duckdb: "select site, time // 60000 b, avg(temperature) from readings group by 1, 2",
  },
  "days-site": {
    data: "days",
    sql:
      "select device, max(power) + avg(temperature) from readings where site = 's01' " +
      "group by device",
  },
  "days-latest": {
    data: "days",
    sql: "select device, max_by(power, time) from readings group by device",
  },
};

/**
 * Questions that have a function of their own.
 * @type {Record<string, EverydayQuery>}
 */
export const TIME_SERIES = {
  "filled-hours": {
    data: "plant",
    sql:
      "select device, date_bin_gapfill(1h, time) h, avg(temperature) from readings " +
      "where time not between 1700010000000 and 1700020000000 " +
      "group by 1, 2 fill method previous fill_group 1",
    duckdb:
      "with means as (select device, date_trunc('hour', make_timestamp_ms(time)) h, " +
      "avg(temperature) t from readings " +
      "where time not between 1700010000000 and 1700020000000 group by 1, 2), " +
      "hours as (select unnest(generate_series(min(h), max(h), interval 1 hour)) h from means) " +
      "select device, h, last_value(t ignore nulls) over (partition by device order by h) " +
      "from (select distinct device from means) cross join hours left join means using (device, h) " +
      "order by 1, 2",
  },
  "as-of": {
    data: "plant",
    sql:
      "select r.device, max(r.power - s.power) from readings r " +
      "asof join (select * from readings where counter % 60 = 0) s " +
      "match_condition (r.time >= s.time) on r.device = s.device group by 1",
    duckdb:
      "select r.device, max(r.power - s.power) from readings r " +
      "asof join (select * from readings where counter % 60 = 0) s " +
      "on r.device = s.device and r.time >= s.time group by 1",
  },
  integral: {
    data: "plant",
    sql: "select device, integral(power, time, interval 1 hour) from readings group by device",
    duckdb:
      "select device, sum(area) / 7200000 from (select device, " +
      "(power + lag(power) over w) * (time - lag(time) over w) as area from readings " +
      "where power is not null window w as (partition by device order by time)) group by device",
  },
};
