// After a command that only one of us ran, our session's state is no longer Spark's.
import { HARMLESS } from "./files.js";

const NAME = "\\s+(?:`?\\w+`?\\.)*`?(\\w+)";
const DEFINITION = new RegExp(
  `^(create|drop|alter|truncate|declare)(?:\\s+(?:or|replace|global|temp|temporary|external|table|view|function|variable|var|if|not|exists)\\b)*${NAME}`,
  "i",
);
const INSERT = new RegExp(`\\b(insert)(?:\\s+(?:into|overwrite|table)\\b)+${NAME}`, "gi");

/** Each [verb, name] of a table, view, function or variable that the statement changes. */
function changesOf(sql) {
  const matches = [DEFINITION.exec(sql) ?? [], ...sql.matchAll(INSERT)];
  return matches.flatMap(([, verb, name]) =>
    name ? [[verb.toLowerCase(), name.toLowerCase()]] : [],
  );
}

export class Drift {
  #names = new Set();
  #settings = new Set();

  /** True if the statement changes a setting that we do not have, or the database. */
  noteSetting({ sql, fails }) {
    const [, key, value = ""] = /^(?:set|reset)\s+(spark\.[\w.]+)\s*=?\s*(.*)/i.exec(sql) ?? [];
    const [, database] = /^use\s+(.*)/is.exec(sql) ?? [];
    if (key ? /timeZone$/.test(key) : !database) return false;
    if (fails || HARMLESS.test(key)) return true;
    const isOff = /legacy|caseSensitive|AsString|quotedRegex/i.test(key);
    const usual = database ? /default$/i : isOff ? /^(false|corrected|)$/i : /^(true|)$/i;
    this.#settings[usual.test(database ?? value) ? "delete" : "add"](key ?? "use");
    return true;
  }

  affects(sql) {
    const words = sql.toLowerCase().match(/\w+/g) ?? [];
    const [[verb, name] = []] = changesOf(sql);
    if (verb === "create") words.splice(words.indexOf(name), 1);
    return this.#settings.size > 0 || words.some((word) => this.#names.has(word));
  }

  async noteChanges(spark, { sql, fails }, isDoneHere) {
    if (fails && !isDoneHere) return;
    for (const [verb, name] of changesOf(sql)) {
      const agrees = !fails && isDoneHere;
      if (!agrees) await spark.execute(`drop view if exists \`${name}\``);
      if (agrees || (verb === "drop" && !fails)) this.#names.delete(name);
      else this.#names.add(name);
    }
  }
}
