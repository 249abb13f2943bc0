import { TsFileError } from "@tsfile-js/core";
import { Zone } from "@tsfile-js/core/internal/time";
import { TIME_ZONE } from "../syntax/parse-command.js";

const PUSHDOWN = "tsfile.pushdown";
const THREADS = "tsfile.threads";
const MEMORY_LIMIT = "tsfile.memoryLimit";

/** With less, DuckDB cannot hold the blocks that it works on. */
const LEAST_MEMORY = 16 << 20;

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
  /** Undefined stands for all cores. */
  readonly threads: number | undefined;
  /** In bytes. */
  readonly memoryLimit: number | undefined;
  /** Those that the user has set. */
  readonly given: ReadonlyMap<string, string>;

  constructor(given: ReadonlyMap<string, string> = new Map()) {
    this.given = given;
    this.zone = new Zone(given.get(TIME_ZONE) ?? "UTC", TIME_ZONE);
    this.pushesDown = given.get(PUSHDOWN)?.toLowerCase() !== "false";
    const inMaster = /^local\[\s*(\d+)/.exec(given.get("spark.master") ?? "")?.[1];
    this.threads = countIn(given.get(THREADS) ?? inMaster ?? "");
    this.memoryLimit = bytesIn(given.get(MEMORY_LIMIT) ?? "");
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
  if (key === THREADS) {
    return countIn(value) ? undefined : `${key} takes a whole number of 1 or more.`;
  }
  if (key === MEMORY_LIMIT) {
    const isEnough = (bytesIn(value) ?? 0) >= LEAST_MEMORY;
    return isEnough ? undefined : `${key} takes a size of at least 16m, such as 512m or 4g.`;
  }
  const meant = [...DEFAULTS.keys(), THREADS, MEMORY_LIMIT].find(
    (known) => known.toLowerCase() === key.toLowerCase(),
  );
  if (meant) return meant === key ? undefined : `The setting is spelt ${meant}.`;
  const isUnknown = /^(spark\.sql|tsfile)\./.test(key) && !TUNING.test(key);
  return isUnknown ? `The setting ${key} is not supported.` : undefined;
}

function countIn(text: string): number | undefined {
  return /^\d{1,9}$/.test(text) && Number(text) > 0 ? Number(text) : undefined;
}

/** As in Spark, `k`, `m`, `g` and `t` are powers of 1024, also when `b` or `ib` follows. */
function bytesIn(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b?)$/.exec(text.toLowerCase());
  if (!match) return undefined;
  const bytes = Math.floor(Number(match[1]) * 1024 ** "bkmgt".indexOf(match.at(2) ?? "b"));
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}
