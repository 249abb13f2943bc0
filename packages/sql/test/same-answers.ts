// Compares the answers that a query gets with pushdown on and off.

import { isDeepStrictEqual } from "node:util";
import { Dice } from "./dice.js";
import { Computations } from "./random-computations.js";
import { planOf } from "./support.js";

const ZONES = [
  ...["UTC", "+05:45", "-03:30", "Europe/Berlin", "Europe/Amsterdam"],
  ...["Australia/Lord_Howe", "Africa/Monrovia", "America/St_Johns"],
];
/** How far two numbers may differ, as a share of their size, by the start of the column's name. */
const TOLERANCES = { sum: 1e-10, moment: 1e-5 };
const PUSHED = /Pushed(Groups|Windows|Top|Conditions)|Scan (totals|statistics) of/;

interface Answer {
  readonly types: string[];
  readonly names: string[];
  readonly rows: unknown[][];
}

const toleranceOf = (name: string): number => TOLERANCES[name.replace(/\d+$/, "")] ?? 0;

/** Zero has two signs, and either may be the least. */
const textOf = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (/number|bigint/.test(typeof part) ? String(part) : part));

/** Of two faults in a query, either may be met first. */
async function answerOf(spark, query: string): Promise<Answer | string> {
  try {
    const df = spark.sql(query);
    const { fields, names } = await df.schema();
    const exactFirst = names.toSorted((a, b) => toleranceOf(a) - toleranceOf(b));
    const rows = (await df.collect())
      .map((row) => exactFirst.map((name) => row[name]))
      .map((cells) => ({ cells, text: textOf(cells) }))
      .sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text))
      .map(({ cells }) => cells);
    return { types: fields.map(String), names: exactFirst, rows };
  } catch (error) {
    const isArithmetic = /_OVERFLOW|DIVIDE_BY_ZERO/.test(String(error));
    return isArithmetic ? "an arithmetic error" : String(error);
  }
}

function isClose(a: unknown, b: unknown, tolerance: number): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, i) => isClose(item, b[i], tolerance));
  if (textOf(a) === textOf(b)) return true;
  if (typeof a !== "number" || typeof b !== "number") return false;
  return Math.abs(a - b) <= tolerance * Math.max(Math.min(Math.abs(a), Math.abs(b)), 1);
}

/** Undefined if the two sessions agree. */
export async function differenceIn(query: string, pushing, plain): Promise<string | undefined> {
  const [found, wanted] = [await answerOf(pushing, query), await answerOf(plain, query)];
  const tell = (a: unknown, b: unknown) => `${query}\n  gives ${textOf(a)}\n  not ${textOf(b)}`;
  if (typeof found === "string" || typeof wanted === "string") {
    const [a, b] = [found, wanted].map((one) => (typeof one === "string" ? one : "rows"));
    return a === b && a === "an arithmetic error" ? undefined : tell(a, b);
  }
  if (!isDeepStrictEqual(found.types, wanted.types)) return tell(found.types, wanted.types);
  if (found.rows.length !== wanted.rows.length)
    return tell(`${found.rows.length} rows`, `${wanted.rows.length} rows`);
  const at = found.rows.findIndex((row, i) =>
    row.some((cell, j) => !isClose(cell, wanted.rows[i][j], toleranceOf(found.names[j]))),
  );
  return at < 0 ? undefined : tell(found.rows[at], wanted.rows[at]);
}

/** Runs random queries over the view `t` of both sessions, and counts those that reach the tasks. */
export async function compareComputations(pushing, plain, seed: number, count: number) {
  const dice = new Dice(seed);
  const table = plain.table("t");
  const computations = new Computations(dice, (await table.schema()).fields, await table.collect());
  const differences: string[] = [];
  let pushed = 0;
  for (let i = 0; i < count; i++) {
    const [query, zone] = [computations.query(), dice.pick(ZONES)];
    for (const spark of [pushing, plain]) await spark.execute(`set time zone '${zone}'`);
    const difference = await differenceIn(query, pushing, plain);
    if (difference) differences.push(`In ${zone}: ${difference}`);
    else if (PUSHED.test(await planOf(pushing, query))) pushed++;
  }
  return { differences, pushed };
}
