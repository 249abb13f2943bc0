// Our answer to a statement, printed as Spark's test files print theirs.
import { catalogText, sqlTypeOf } from "@tsfile-js/sql/internal/types";

const TIMEOUT_MS = 60_000;

const pad = (number, width = 2) => String(number).padStart(width, "0");
/** @type {(a: bigint, b: bigint) => bigint} */
const floorDivide = (a, b) => a / b - (a % b < 0n ? 1n : 0n);
const DAY = 86_400_000_000n;

function dateText(days) {
  const eras = Math.floor(days / 146_097); // The calendar repeats, and Date's range is too short.
  const date = new Date((days - eras * 146_097) * 86_400_000);
  const year = date.getUTCFullYear() + eras * 400;
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return sign + pad(Math.abs(year), 4) + date.toISOString().slice(4, 10);
}

function clockText(micros) {
  const clock = new Date(Number(micros / 1000n)).toISOString().slice(11, 19);
  return `${clock}.${pad(micros % 1_000_000n, 6)}`;
}

function timestampText(micros, timeZone) {
  const millis = Math.max(-8e15, Math.min(8e15, Number(floorDivide(micros, 1000n))));
  const name = /^[+-]/.test(timeZone)
    ? `GMT${timeZone}`
    : new Date(millis).toLocaleString("en", { timeZone, timeZoneName: "longOffset" });
  const [, sign = "+", h = 0, m = 0, s = 0] =
    /GMT(?:([+-])(\d+):?(\d+)?:?(\d+)?)?/.exec(name) ?? [];
  const local =
    micros + BigInt(`${sign}${Number(h) * 3600 + Number(m) * 60 + Number(s)}`) * 1_000_000n;
  const days = floorDivide(local, DAY);
  return `${dateText(Number(days))} ${clockText(local - days * DAY).replace(/\.?0*$/, "")}`;
}

/** Floats are compared by value, so Java's layout is not needed. */
const floatText = (value) =>
  Object.is(value, -0) ? "-0.0" : String(value).replace(/^-?\d+$/, "$&.0");

function decimalText(words, scale) {
  const bits = words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
  const unscaled = BigInt.asIntN(128, bits);
  const digits = pad(unscaled < 0n ? -unscaled : unscaled, scale + 1);
  const text = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  return unscaled < 0n ? `-${text}` : text;
}

/** Reads Arrow's buffers, since its getters round timestamps. */
function cellText(data, row, type, zone, isNested = false) {
  if (type.name === "void" || !data.getValid(row)) return isNested ? "null" : "NULL";
  const value = data.values?.[row];
  const [start, end] = [data.valueOffsets?.[row], data.valueOffsets?.[row + 1]];
  const inner = (child, at, of) => cellText(data.children[child], at, of, zone, true);
  switch (type.name) {
    case "boolean":
      return String(
        Boolean((data.values[(data.offset + row) >> 3] >> ((data.offset + row) & 7)) & 1),
      );
    case "float":
    case "double":
      return floatText(value);
    case "decimal":
      return decimalText(data.values.subarray(row * 4, row * 4 + 4), type.scale);
    case "string":
    case "binary": {
      const text = Buffer.from(data.values.subarray(start, end)).toString();
      return isNested && type.name === "string" ? `"${text}"` : text;
    }
    case "date":
      return dateText(value);
    case "timestamp":
      return timestampText(value, zone);
    case "day-time interval": {
      const size = value < 0n ? -value : value;
      return `${value < 0n ? "-" : ""}${size / DAY} ${clockText(size % DAY)}000`;
    }
    case "array":
      return `[${Array.from({ length: end - start }, (_, i) => inner(0, start + i, type.element))}]`;
    case "struct":
      return `{${type.members.map((member, i) => `"${member.name}":${inner(i, row, member.type)}`)}}`;
    default:
      return String(value);
  }
}

export async function answerOf(spark, sql) {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const table = await spark.sql(sql, undefined, { signal }).toArrow({ signal });
  const zone = await spark.conf.get("spark.sql.session.timeZone");
  const names = table.schema.fields.map(({ name }) => name);
  const types = table.schema.fields.map(sqlTypeOf);
  const rows = table.batches.flatMap(({ data, numRows }) =>
    Array.from({ length: numRows }, (_, row) =>
      types.map((type, i) => cellText(data.children[i], row, type, zone)).join("\t"),
    ),
  );
  return { names, types: types.map(catalogText), rows };
}
