import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { CORPUS } from "./paths.js";

/**
 * @typedef {object} CorpusCase See test/fixtures/corpus/README.md.
 * @property {string} group
 * @property {string} name
 * @property {string} source
 * @property {string[]} args
 * @property {string} [expected]
 * @property {string[]} [float32]
 * @property {string[]} [error]
 */

/** @returns {CorpusCase[]} */
export function corpusCases() {
  const groups = readdirSync(CORPUS, { withFileTypes: true }).filter((item) => item.isDirectory());
  return groups.flatMap(({ name: group }) => {
    const cases = JSON.parse(readFileSync(join(CORPUS, group, "cases.json"), "utf8"));
    return cases.map((item) => ({ args: [], ...item, group }));
  });
}

/** @param {CorpusCase} item */
export function sourcePath({ group, source }) {
  return join(CORPUS, group, source);
}

/** @param {CorpusCase} item */
export function expectedRows({ group, name, expected }) {
  if (!expected) throw new Error(`${name} expects an error, not rows.`);
  return gunzipSync(readFileSync(join(CORPUS, group, expected))).toString("utf8");
}
