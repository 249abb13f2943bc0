import { suggest } from "@tsfile-js/core/internal/text";
import { invalid } from "@tsfile-js/sql/internal/syntax";
import { types } from "@tsfile-js/sql/internal/types";
import { parseQuery, type Reader } from "../sources/reader.js";
import { clocksOf, commonClock, showsOurDays } from "./clock.js";
import { Probes } from "./probe.js";
import { type Macro, type Fragment, scanMacros } from "./scan.js";
import { boundSql, type Counting, filterSql, groupSql } from "./time-sql.js";

/** In milliseconds. */
export interface Panel {
  readonly from: number;
  readonly to: number;
  readonly interval: number;
}

export interface Expansion {
  /** Plain Spark SQL, in which each time has the type and unit of its column. */
  readonly sql: string;
  /** What was assumed, for the panel's notices. */
  readonly doubts: readonly string[];
}

interface Rule {
  readonly usage: string;
  readonly arity: readonly [number, number];
  /** Given if its text depends on a clock. VOID fits wherever a time does. */
  readonly type?: types.SqlType;
  readonly write: (args: string[], counting: Counting, panel: Panel, macro: Macro) => string;
}

const RULES = new Map<string, Rule>(
  Object.entries({
    timeFilter: {
      usage: "(column)",
      arity: [1, 1],
      type: types.BOOLEAN,
      write: ([column], counting, { from, to }) => filterSql(column, from, to, counting),
    },
    timeFrom: bound("from"),
    timeTo: bound("to"),
    timeGroup: {
      usage: "(column, '5m')",
      arity: [1, 2],
      type: types.TIMESTAMP,
      write: ([column], counting, panel, macro) =>
        groupSql(column, widthOf(macro, panel), counting),
    },
    interval: {
      usage: "",
      arity: [0, 0],
      write: (_, __, { interval }, { isQuoted }) =>
        isQuoted ? `'${interval} milliseconds'` : `INTERVAL ${interval} MILLISECONDS`,
    },
    interval_ms: { usage: "", arity: [0, 0], write: (_, __, { interval }) => String(interval) },
  } satisfies Record<string, Rule>),
);

const UNITS = new Map(Object.entries({ ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 }));

const IN_MILLISECONDS: Counting = { clock: "ms", goesBySize: false };

export async function expandMacros(text: string, panel: Panel, reader: Reader): Promise<Expansion> {
  const { fragments, leftovers } = scanMacros(text);
  const doubts = new Set(
    leftovers.map((name) => `'${name}' is taken as text, since there is no such variable here.`),
  );
  const expand = (countingOf: (macro: Macro) => Counting): string =>
    render(fragments, (macro, args, rule) =>
      rule.write(args, rule.type ? countingOf(macro) : IN_MILLISECONDS, panel, macro),
    );

  const probes = new Probes();
  const probing = render(fragments, (macro, args, { type, write }) =>
    type
      ? `${probes.add(macro.at.offset, type)}(${args.at(0) ?? ""})`
      : write(args, IN_MILLISECONDS, panel, macro),
  );
  const guess = expand(() => IN_MILLISECONDS);
  if (guess === probing) return { sql: guess, doubts: [...doubts] };

  const countingOf = ({ name, args, at }: Macro): Counting => {
    const found = probes.findingOf(at.offset);
    if (found === "no time") throw invalid(`The column of $__${name} holds no times.`, at);
    if (found && found !== "number" && found !== "shifted")
      return { clock: found, goesBySize: false };

    const common = commonClock(reader.timeFields.values(), `$__${name}`);
    const clock = found && common === "timestamp" ? "ms" : common;
    const goesBySize = found === "number" && args.length > 0 && showsOurDays(panel.from);
    if (found === "number" && !goesBySize) doubts.add(doubtOf(name, clock, args.length > 0));
    return { clock, goesBySize };
  };

  for (const [name, definition] of probes.functions) reader.functions.set(name, definition);
  try {
    await reader.schema(parseQuery(probing));
  } catch (error) {
    // The expanded SQL has the same mistake, and its error quotes text that the user will
    // recognise.
    reader.functions.clear();
    const hasOneClock = clocksOf(reader.timeFields.values()).length <= 1;
    await reader.schema(parseQuery(hasOneClock ? expand(countingOf) : guess));
    throw error;
  }
  reader.functions.clear();
  const sql = expand(countingOf);
  return { sql, doubts: [...doubts] };
}

function doubtOf(name: string, unit: string, hasColumn: boolean): string {
  const advice = hasColumn ? "a timestamp" : `that number, as in $__${name}(column)`;
  return `$__${name} takes its number to count in ${unit}. If it does not, give the macro ${advice}.`;
}

function render(
  fragments: readonly Fragment[],
  write: (macro: Macro, args: string[], rule: Rule) => string,
): string {
  const texts = fragments.map((fragment) => {
    if (typeof fragment === "string") return fragment;
    const args = fragment.args.map((arg) => operand(render(arg, write)));
    return write(fragment, args, ruleOf(fragment));
  });
  return texts.join("");
}

function ruleOf({ name, args, at }: Macro): Rule {
  const rule = RULES.get(name);
  if (!rule) {
    const known = Array.from(RULES.keys(), (one) => `$__${one}`);
    throw invalid(`There is no macro $__${name}. ${suggest(`$__${name}`, known)}`, at);
  }
  if (args.length >= rule.arity[0] && args.length <= rule.arity[1]) return rule;
  throw invalid(`Write this macro as $__${name}${rule.usage}.`, at);
}

/** Anything but a name gets brackets. The line may end in a comment, so it is kept whole. */
function operand(sql: string): string {
  return /^\s*(\w+|`[^`]*`)(\.(\w+|`[^`]*`))*\s*$/.test(sql) ? sql.trim() : `(${sql})`;
}

function bound(end: "from" | "to"): Rule {
  return {
    usage: "()",
    arity: [0, 1],
    type: types.VOID,
    write: (args, counting, panel) => boundSql(args.at(0), panel[end], counting),
  };
}

function widthOf({ args, at }: Macro, { interval }: Panel): number {
  const text = (args.at(1) ?? ["auto"])
    .map((fragment) => (typeof fragment === "string" ? fragment : `$__${fragment.name}`))
    .join("")
    .replace(/^\s*['"]?|['"]?\s*$/g, "");
  if (["auto", "$__interval", "$__interval_ms"].includes(text)) return interval;
  const [, count = "0", unit = "ms"] = /^(\d+(?:\.\d+)?) ?([a-z]+)?$/.exec(text) ?? [];
  const millis = Number(count) * (UNITS.get(unit) ?? 0);
  if (Number.isSafeInteger(millis) && millis > 0) return millis;
  const units = [...UNITS.keys()].join(", ");
  throw invalid(`$__timeGroup takes $__interval or a width such as '5m', in ${units}.`, at);
}
