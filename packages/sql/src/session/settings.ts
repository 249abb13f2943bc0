import { TsFileError } from "@tsfile-js/core";
import { Zone } from "@tsfile-js/core/internal/time";
import { TIME_ZONE } from "../syntax/parse-command.js";

const PUSHDOWN = "tsfile.pushdown";

/** Settings of Spark that change results, each with the only value that we support. */
const FIXED = new Map([
  ["spark.sql.ansi.enabled", "true"],
  ["spark.sql.caseSensitive", "false"],
]);

const DEFAULTS = new Map([[TIME_ZONE, "UTC"], [PUSHDOWN, "true"], ...FIXED]);

/** These only tune how Spark runs a query. They are kept, and have no effect. */
const TUNING =
  /^spark\.sql\.(shuffle|adaptive|codegen|execution|warehouse|repl|cbo|autoBroadcast|broadcast|inMemory|files\.(max|min|open))/;

/** A session's settings. Changing one makes a new set. */
export class Settings {
  readonly zone: Zone;
  readonly pushesDown: boolean;
  /** Those that the user has set. */
  readonly given: ReadonlyMap<string, string>;

  constructor(given: ReadonlyMap<string, string> = new Map()) {
    this.given = given;
    this.zone = new Zone(given.get(TIME_ZONE) ?? "UTC", TIME_ZONE);
    this.pushesDown = given.get(PUSHDOWN)?.toLowerCase() !== "false";
  }

  get(key: string): string | undefined {
    return this.given.get(key) ?? DEFAULTS.get(key);
  }

  with(key: string, value: string): Settings {
    const problem = problemWith(key, value.toLowerCase());
    if (problem) throw new TsFileError("INVALID_OPTION", problem);
    return new Settings(new Map(this.given).set(key, value));
  }

  /** With no key, all settings go back to their defaults. */
  without(key: string | undefined): Settings {
    return new Settings(new Map([...this.given].filter(([name]) => name !== (key ?? name))));
  }
}

function problemWith(key: string, value: string): string | undefined {
  const fixed = FIXED.get(key);
  if (fixed) return value === fixed ? undefined : `${key} can only be ${fixed}.`;
  if (key === PUSHDOWN)
    return /^(true|false)$/.test(value) ? undefined : `${key} takes true or false.`;
  const meant = [...DEFAULTS.keys()].find((known) => known.toLowerCase() === key.toLowerCase());
  if (meant) return meant === key ? undefined : `The setting is spelt ${meant}.`;
  const isUnknown = /^(spark\.sql|tsfile)\./.test(key) && !TUNING.test(key);
  return isUnknown ? `The setting ${key} is not supported.` : undefined;
}
