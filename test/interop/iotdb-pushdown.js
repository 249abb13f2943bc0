import fc from "fast-check";
import { expect } from "vitest";
import { outcomeOf, queriesOver } from "../../packages/sql/test/random-queries.js";

/** @typedef {import("@tsfile-js/sql").Session} Session */

export const SEED = Number(process.env.TSFILE_SEED ?? 1);

/**
 * @param {Session} pushing
 * @param {Session} plain
 * @param {string} query
 */
export async function expectSameRows(pushing, plain, query) {
  expect(await outcomeOf(pushing.sql(query))).toEqual(await outcomeOf(plain.sql(query)));
}

/**
 * Runs random queries over the view `t`, with pushdown and without.
 * @param {Session} pushing
 * @param {Session} plain
 */
export async function checkPushdown(pushing, plain) {
  const rows = await plain.table("t").orderBy("time").collect();
  const queries = queriesOver((await plain.table("t").schema()).fields, rows);
  const property = fc.asyncProperty(queries, (query) => expectSameRows(pushing, plain, query));
  await fc.assert(property, { seed: SEED, numRuns: 300, endOnFailure: true });
}
