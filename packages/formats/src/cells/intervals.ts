import { formatDecimal } from "@tsfile-js/core/internal/text";
import { NANOS_PER_UNIT } from "@tsfile-js/core/internal/time";
import { type Data, type Duration, type Interval, IntervalUnit } from "apache-arrow";

const NANOS_PER_MINUTE = 60_000_000_000n;

export function durationReader({ type, values }: Data<Duration>): (row: number) => string {
  return (row) => isoDuration(0, 0, values[row] * NANOS_PER_UNIT[type.unit]);
}

export function intervalReader({ type, values }: Data<Interval>): (row: number) => string {
  switch (type.unit) {
    case IntervalUnit.YEAR_MONTH:
      return (row) => isoDuration(values[row], 0, 0n);
    case IntervalUnit.DAY_TIME:
      return (row) => isoDuration(0, values[2 * row], BigInt(values[2 * row + 1]) * 1_000_000n);
    case IntervalUnit.MONTH_DAY_NANO:
      return (row) => {
        const [months, days, low, high] = values.subarray(4 * row, 4 * row + 4);
        return isoDuration(months, days, (BigInt(high) << 32n) | BigInt(low >>> 0));
      };
  }
}

/** Such as `P1Y2M3DT4H5M6.5S`. Each part has its own sign, since an interval's parts may differ. */
function isoDuration(months: number, days: number, nanos: bigint): string {
  const minutes = nanos / NANOS_PER_MINUTE;
  const seconds = formatDecimal(nanos % NANOS_PER_MINUTE, 9).replace(/\.?0+$/, "");
  const date = part(Math.trunc(months / 12), "Y") + part(months % 12, "M") + part(days, "D");
  const time = part(minutes / 60n, "H") + part(minutes % 60n, "M") + part(seconds, "S");
  if (time !== "") return `P${date}T${time}`;
  return date === "" ? "PT0S" : `P${date}`;
}

function part(amount: number | bigint | string, unit: string): string {
  return Number(amount) === 0 ? "" : String(amount) + unit;
}
