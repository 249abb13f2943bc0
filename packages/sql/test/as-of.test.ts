import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { asOfByWindow } from "../dist/engine/as-of-window.js";
import { LocalEngine } from "../dist/engine/local-engine.js";
import { openSession } from "../dist/session/create-session.js";
import { Dice } from "./dice.js";
import { planOf, scratchFolder, session } from "./support.js";

/** Runs the plan that a Spark cluster is given. */
class WindowEngine extends LocalEngine {
  async prepare(plan, action, needsRows) {
    return withWindows(await super.prepare(plan, action, needsRows));
  }
}

function withWindows(node) {
  if (node.input) return { ...node, input: withWindows(node.input) };
  if (!node.left) return node;
  const both = { ...node, left: withWindows(node.left), right: withWindows(node.right) };
  return node.match ? asOfByWindow(both, node.match) : both;
}

const spark = session();
const byWindows = openSession({ engine: new WindowEngine() }).session;
afterAll(() => byWindows.stop());
const folder = scratchFolder();

interface Point {
  id: number;
  k: string | null;
  t: number | null;
}

const PASSES = {
  ">=": (gap: number) => gap >= 0,
  ">": (gap: number) => gap > 0,
  "<=": (gap: number) => gap <= 0,
  "<": (gap: number) => gap < 0,
  nearest: () => true,
};

function pointsOf(dice: Dice): Point[] {
  return Array.from({ length: dice.pick([0, 1, 12, 90]) }, (_, id) => ({
    id,
    k: dice.pick(["a", "a", "b", null]),
    t: dice.oneIn(9) ? null : dice.below(40) - 20,
  }));
}

function nearestOf(row: Point, others: Point[], op: string, isKeyed: boolean, most: number) {
  const candidates = others.filter(
    ({ k, t }) =>
      (!isKeyed || (k !== null && k === row.k)) &&
      t !== null &&
      row.t !== null &&
      PASSES[op](row.t - t) &&
      Math.abs(row.t - t) <= most,
  );
  const [best] = candidates.sort(
    (a, b) => Math.abs(row.t - a.t) - Math.abs(row.t - b.t) || a.t - b.t,
  );
  return candidates.filter(({ t }) => t === best.t);
}

describe.each([
  ["DuckDB's join", spark],
  ["a union and a window", byWindows],
])("by %s", (_, engine) => {
  /** The times are seconds around 1970, or around a change of clocks. */
  function frameOf(points: Point[], start: number) {
    const rows = engine.createDataFrame(points, "id int, k string, t int");
    return rows.selectExpr("id", "k", `timestamp_seconds(t + ${start}) time`);
  }

  test("both spellings agree with a loop", async () => {
    await engine.execute("set time zone 'Europe/Berlin'");
    for (let seed = 1; seed <= 50; seed++) {
      const dice = new Dice(seed);
      const [left, right] = [pointsOf(dice), pointsOf(dice)];
      const start = dice.pick([0, 1743296400, 1761440400]);
      frameOf(left, start).createOrReplaceTempView("a");
      frameOf(right, start).createOrReplaceTempView("b");
      const op = dice.pick([">=", ">", "<=", "<"]);
      const [isKeyed, isLeft, isSpark] = [!dice.oneIn(3), dice.oneIn(2), dice.oneIn(2)];
      const most = isSpark ? Infinity : dice.pick([Infinity, 0, 2]);
      const side = isLeft ? "left" : "";
      const mirrored = op.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<"));
      const match = dice.pick([`a.time ${op} b.time`, `b.time ${mirrored} a.time`]);
      const tolerance = most === Infinity ? "" : `(tolerance ${most}s)`;
      const from = isSpark
        ? `a ${side} asof join b match_condition (${match}) ${isKeyed ? "using (k)" : ""}`
        : `a asof ${tolerance} ${side} join b on ${isKeyed ? "b.k = a.k and" : ""} ${match}`;
      const rows = await engine.sql(`select a.id, b.id other from ${from} order by 1, 2`).collect();

      const expected = left.flatMap((row) => {
        const ids = nearestOf(row, right, op, isKeyed, most).map(({ id }) => id);
        if (ids.length === 0) return isLeft ? [{ id: row.id, other: null }] : [];
        if (isSpark) return [{ id: row.id, other: expect.toBeOneOf(ids) }];
        return ids.map((other) => ({ id: row.id, other }));
      });
      expect(rows, `${seed}: ${from}`).toEqual(expected);
    }
  });

  test("joinAsOf agrees with a loop", async () => {
    for (let seed = 1; seed <= 30; seed++) {
      const dice = new Dice(seed);
      const [left, right] = [pointsOf(dice), pointsOf(dice)];
      const direction = dice.pick(["backward", "forward", "nearest", "nearest"] as const);
      const [isKeyed, most] = [!dice.oneIn(3), dice.pick([Infinity, 0, 2])];
      const joined = frameOf(left, 0).joinAsOf(frameOf(right, 0), {
        by: isKeyed ? "k" : [],
        direction,
        tolerance: most === Infinity ? undefined : `${most} seconds`,
      });
      const op = { backward: ">=", forward: "<=", nearest: "nearest" }[direction];
      const expected = left.map((row) => {
        const ids = nearestOf(row, right, op, isKeyed, most).map(({ id }) => id);
        return { id: row.id, id_right: ids.length > 0 ? expect.toBeOneOf(ids) : null };
      });
      expect(await joined.select("id", "id_right").orderBy("id").collect()).toEqual(expected);
    }
  });

  test("WHERE comes after the match, and ON before it", async () => {
    const from =
      "select b.v from values (5, 1) a(t, x) asof join values (1, 1), (4, 2) b(t, v) " +
      "match_condition (a.t >= b.t)";
    expect(await engine.sql(`${from} where b.v = 1`).collect()).toEqual([]);
    expect(await engine.sql(`${from} on b.v = 1 and a.x = 1`).collect()).toEqual([{ v: 1 }]);
    expect(await engine.sql(`${from} on a.x = 2`).collect()).toEqual([]);
  });
});

const TICKS = { ms: 1_000n, us: 1_000_000n, ns: 1_000_000_000n };

async function stored(name: string, unit: string, times: bigint[]) {
  const path = join(folder, `${name}-${unit}.tsfile`);
  const rows = times.map((time, v) => ({
    time: 1_700_000_000n * TICKS[unit] + time,
    device: "d",
    v,
  }));
  const options = { timePrecision: unit, tags: "device", table: "t" };
  await spark.createDataFrame(rows).write.options(options).mode("overwrite").tsfile(path);
  const frame = spark.read.tsfile(path, { timePrecision: unit });
  frame.createOrReplaceTempView(name);
  return frame;
}

test.each(["ms", "us", "ns"])("a tolerance is exact to one tick of %s", async (unit) => {
  const left = await stored("a", unit, [-1n, 0n, TICKS[unit], TICKS[unit] + 1n]);
  for (const other of ["ms", "us", "ns"]) {
    const right = await stored("b", other, [0n]);
    const joined = left.joinAsOf(right, { tolerance: "1 second" }).orderBy("time");
    expect((await joined.schema()).names).toEqual(["time", "device", "v", "v_right"]);
    expect((await joined.collect()).map((row) => row.v_right)).toEqual([null, 0n, 0n, null]);
    const query = "select count(*) n from a asof (tolerance 1s) join b on a.time >= b.time";
    expect(await spark.sql(query).first()).toEqual({ n: 2n });
  }
  const query =
    "select b.v from a left asof join b match_condition (a.time > b.time) where a.v = 1";
  expect(await planOf(spark, query)).toMatch(/Join as of[^]*PushedFilters: \[v = 1\]/);
});

test("`asof` stays an alias where the first release took it for one", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  const tables = "with a(t) as (values 5), b(t, u) as (values (1, 1), (2, 2)), c(w) as (values 5)";
  const count = async (from: string) => {
    warn.mockClear();
    const { rows } = await spark.sql(`${tables} select int(count(*)) rows from ${from}`).first();
    return [rows, warn.mock.calls.length];
  };
  expect(await count("a asof join b using (t)")).toEqual([0, 1]);
  expect(warn.mock.calls[0][0]).toContain("MATCH_CONDITION");
  expect(await count("c asof left join b on w >= u")).toEqual([2, 1]);
  expect(await count("a asof join b on asof.t >= b.t")).toEqual([2, 0]);
  expect(await count("c as asof join b on w >= u")).toEqual([2, 0]);
  expect(await count("a asof (tolerance) join c match_condition (x) on tolerance = x")).toEqual([
    1, 0,
  ]);
  expect(await count("a asof join b on a.t >= b.t")).toEqual([1, 0]);
  expect(await count("c asof join b match_condition (w >= u)")).toEqual([1, 0]);
  warn.mockRestore();
});

test.each([
  ["x asof join b y on x.t = y.t", /at the end of ON/],
  ["x asof join b y using (t)", /at the end of ON/],
  ["x asof join b y match_condition (x.t > 1)", /a time of each side in MATCH_CONDITION/],
  ["x asof join b y on x.t <> y.t and x.t > y.t", /no equality/],
  ["x asof full join b y on x.t > y.t", /LEFT JOIN/],
  ["x join b y match_condition (x.t > y.t)", /belongs to ASOF JOIN/],
  ["x asof (tolerance 1s) join b y on x.t > y.t", /not plain numbers/],
  ["x asof (tolerance 1mo) join b y on x.t > y.t", /weeks or smaller/],
])("a %s is refused", async (from, message) => {
  const query = `with a(t) as (values 5), b(t) as (values 1) select 1 from a ${from}`;
  await expect(spark.sql(query).collect()).rejects.toThrow(message);
});
