import { expect, test } from "vitest";
import { civilFromDays, daysFromCivil } from "../../src/base/time/calendar.js";
import { parseInstant } from "../../src/base/time/parse.js";

test("the calendar agrees with Date through a whole 400-year cycle, and around year 0", () => {
  const wrong = [];
  for (const [first, count] of [
    [-50_000, 146_097],
    [-721_000, 3000],
  ]) {
    for (let days = first; days < first + count; days++) {
      const date = new Date(days * 86_400_000);
      const { year, month, day } = civilFromDays(days);
      const same =
        year === date.getUTCFullYear() &&
        month === date.getUTCMonth() + 1 &&
        day === date.getUTCDate();
      if (!same || daysFromCivil(year, month, day) !== days) wrong.push(days);
    }
  }
  expect(wrong).toEqual([]);
});

test.each([
  ["1970-01-02", 86_400_000_000_000n],
  ["1970-01-01 00:01", 60_000_000_000n],
  ["1969-12-31T23:59:59.999999999Z", -1n],
  ["1970-01-01T05:30:00.5+05:30", 500_000_000n],
  ["1969-12-31T16:00:00-0800", 0n],
  ["2024-02-29T00:00:00Z", 1_709_164_800_000_000_000n],
])("parses %s", (text, nanos) => {
  expect(parseInstant(text)).toBe(nanos);
});

test.each([
  "",
  "2024",
  "2023-02-29",
  "2024-13-01",
  "2024-00-10",
  "2024-01-00",
  "2024-01-01T",
  "2024-01-01T24:00",
  "2024-01-01T00:00:60",
  "2024-01-01T00:00:00.0123456789",
  "2024-01-01T00:00+19:00",
])("refuses %j", (text) => {
  expect(parseInstant(text)).toBeUndefined();
});
