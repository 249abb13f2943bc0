// IoTDB's durations, such as `5m` and `1h 30m`. They are read only where a span of time is due,
// because `1d` and `1s` are numbers everywhere else.
import { invalid, type Position } from "../plan/position.js";
import type { Literal } from "../plan/tree.js";
import { BIGINT, DAY_TIME, fitsInteger, INT, YEAR_MONTH } from "../types/sql-types.js";
import { parseInterval } from "./parse-interval.js";
import { Tokens } from "./tokens.js";

const MONTHS = new Map(Object.entries({ y: 12n, mo: 1n }));
const NANOS = new Map(
  Object.entries({
    w: 604_800_000_000_000n,
    d: 86_400_000_000_000n,
    h: 3_600_000_000_000n,
    m: 60_000_000_000n,
    s: 1_000_000_000n,
    ms: 1_000_000n,
    us: 1_000n,
    ns: 1n,
  }),
);

const PART = /(\d+)(mo|ms|us|ns|[ywdhms])/g;

function seesDuration(tokens: Tokens): boolean {
  const { kind, value } = tokens.peek();
  return kind === "number" && value.toLowerCase().replace(PART, "") === "";
}

/** The duration or the INTERVAL that comes next, if one does, as an interval. */
export function readDuration(tokens: Tokens): Literal | undefined {
  if (tokens.sees("interval")) return parseInterval(tokens);
  const { at } = tokens;
  let label = "";
  while (seesDuration(tokens)) label += tokens.next().value.toLowerCase();
  return label === "" ? undefined : intervalOf(label, at);
}

function intervalOf(label: string, at: Position): Literal {
  const parts = [...label.matchAll(PART)];
  const total = (sizes: ReadonlyMap<string, bigint>): bigint =>
    parts.reduce((sum, [, count, unit]) => sum + BigInt(count) * (sizes.get(unit) ?? 0n), 0n);
  const [months, nanos] = [total(MONTHS), total(NANOS)];
  if (months > 0n && nanos > 0n) {
    throw invalid("A duration cannot mix years or months with smaller units.", at);
  }
  if (nanos % 1000n !== 0n) {
    throw invalid("A duration must be whole microseconds, as timestamps are.", at);
  }
  if (!fitsInteger(months, INT) || !fitsInteger(nanos / 1000n, BIGINT)) {
    throw invalid("The duration is too long.", at);
  }
  return months > 0n
    ? { kind: "literal", type: YEAR_MONTH, value: months, label, at }
    : { kind: "literal", type: DAY_TIME, value: nanos / 1000n, label, at };
}

/** The interval that a text such as `5 minutes`, `1 month` or `5m` gives. Undefined for any other. */
export function intervalIn(text: string): Literal | undefined {
  try {
    const tokens = new Tokens(/^\s*(\d+[a-z]|interval\b)/i.test(text) ? text : `interval ${text}`);
    const interval = readDuration(tokens);
    return tokens.peek().kind === "end" ? interval : undefined;
  } catch {
    return undefined;
  }
}
