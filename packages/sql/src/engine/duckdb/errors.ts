import { TsFileError } from "@tsfile-js/core";

/** DuckDB's failures that Spark has too, in Spark's terms. */
const KNOWN: readonly (readonly [RegExp, string])[] = [
  [
    /More than one row returned by a subquery/,
    "[SCALAR_SUBQUERY_TOO_MANY_ROWS] A subquery used as a value gave more than one row.",
  ],
  [
    /Overflow|INT128|from source column sum\(/,
    "[ARITHMETIC_OVERFLOW] A result does not fit its type. Cast the operands to a wider one.",
  ],
  [
    /^Conversion Error.*(out of range|to DECIMAL|cast decimal value)/s,
    "[CAST_OVERFLOW] A value does not fit the type it is cast to. Use a wider type, or try_cast.",
  ],
  [
    /^Out of Memory/,
    "The query needs more memory than it may use. Raise the setting tsfile.memoryLimit (--memory-limit), or filter or aggregate earlier.",
  ],
];

/** What Spark can do and DuckDB cannot. */
const BEYOND_THE_ENGINE: readonly (readonly [RegExp, string])[] = [
  [
    /non-inner join on subquery/,
    "A subquery that reads both sides of an outer join is not supported in ON.",
  ],
  [
    /Non-inner join on correlated columns/,
    "In a subquery, the condition of an outer join cannot read the query around it.",
  ],
  [/Failure in decode/, "Bytes that are not UTF-8 cannot become text. Show them with hex()."],
];

/** DuckDB's messages speak of our generated SQL, so they are reworded or cut short. */
export function queryError(message: string): TsFileError {
  const options = { cause: new Error(message) };
  const raised = /^Invalid Input Error: (\[([A-Z_]+)\] (.*))/s.exec(message);
  if (raised?.[2] === "UNSUPPORTED" || raised?.[2] === "LIMIT_EXCEEDED") {
    return new TsFileError(raised[2], raised[3], options);
  }
  const known = raised?.[1] ?? KNOWN.find(([pattern]) => pattern.test(message))?.[1];
  if (known) return new TsFileError("QUERY_FAILED", known, options);
  const refusal = BEYOND_THE_ENGINE.find(([pattern]) => pattern.test(message))?.[1];
  if (refusal) return new TsFileError("UNSUPPORTED", refusal, options);
  const reason = message.split("\n")[0];
  if (/^(Not implemented|Binder) Error/i.test(message)) {
    return new TsFileError(
      "UNSUPPORTED",
      `The embedded engine cannot run this query (${reason}).`,
      options,
    );
  }
  return new TsFileError("QUERY_FAILED", `The query failed: ${reason}`, options);
}
