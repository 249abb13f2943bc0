import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  formatDate,
  formatDecimal,
  formatFloat32,
  formatFloat64,
  formatHex,
  formatTimestamp,
} from "../../src/base/text/values.js";

const floatOfBits = (bits) => new Float32Array(Uint32Array.of(bits).buffer)[0];

/** By exact arithmetic: does digits × 10^exponent round to the positive float with these bits? */
function roundsTo(digits, exponent, bits) {
  const scaled = (value) => BigInt(Math.min(value, 2 ** 128) * 2 ** 149) * 10n ** 60n;
  const twice = 2n * digits * 10n ** BigInt(exponent + 60) * 2n ** 149n;
  const [below, at, above] = [bits - 1, bits, bits + 1].map((b) => scaled(floatOfBits(b)));
  if (twice === below + at || twice === at + above) return bits % 2 === 0;
  return twice > below + at && twice < at + above;
}

function expectShortest(bits) {
  const text = formatFloat32(floatOfBits(bits));
  const [mantissa, power] = Number(text).toExponential().replace(".", "").split("e");
  const digits = BigInt(mantissa);
  const exponent = Number(power) - mantissa.length + 1;
  expect(roundsTo(digits, exponent, bits), `${text} reads back`).toBe(true);
  if (digits < 10n) return;
  for (const shorter of [digits / 10n, digits / 10n + 1n]) {
    expect(roundsTo(shorter, exponent + 1, bits), `${text} is shortest`).toBe(false);
  }
}

describe("floats", () => {
  test.each([
    [2.2, "2.2"],
    [-0.1, "-0.1"],
    [100, "100"],
    [0, "0"],
    [-0, "-0.0"],
    [1e-45, "1e-45"],
    [3.4028235e38, "3.4028235e+38"],
    [NaN, "NaN"],
    [-Infinity, "-Infinity"],
  ])("float32 %s is %s", (value, text) => {
    expect(formatFloat32(Math.fround(value))).toBe(text);
  });

  test("a double keeps the sign of zero and all its digits", () => {
    expect([-0, 0.1 + 0.2].map(formatFloat64)).toEqual(["-0.0", "0.30000000000000004"]);
  });

  test("powers of two and their neighbours are shortest", () => {
    for (let power = 1; power < 255; power++) {
      for (const step of [-1, 0, 1]) expectShortest(power * 2 ** 23 + step);
    }
  });

  test("any float is shortest", () => {
    const everyday = fc.integer({ min: 0x3a000000, max: 0x4c000000 });
    const bits = fc.noBias(fc.oneof(everyday, fc.integer({ min: 1, max: 0x7f7fffff })));
    fc.assert(fc.property(bits, expectShortest), { seed: 1, numRuns: 5000 });
  });

  test("the floats around 7.038531e-26 read back both directly and through a double", () => {
    for (const bits of [0x15ae43fd, 0x15ae43fe]) {
      const text = formatFloat32(floatOfBits(bits));
      const [mantissa, power] = text.replace(".", "").split("e");
      expect(roundsTo(BigInt(mantissa), Number(power) - mantissa.length + 1, bits)).toBe(true);
      expect(Math.fround(Number(text))).toBe(floatOfBits(bits));
    }
  });
});

describe("times", () => {
  test.each([
    [0n, 1e9, "1970-01-01T00:00:00Z"],
    [-1n, 1e3, "1969-12-31T23:59:59.999999Z"],
    [1709164800000000001n, 1, "2024-02-29T00:00:00.000000001Z"],
    [-(2n ** 63n), 1, "1677-09-21T00:12:43.145224192Z"],
    [2n ** 63n - 1n, 1e6, "+292278994-08-17T07:12:55.807Z"],
    [-(2n ** 63n), 1e6, "-292275055-05-16T16:47:04.192Z"],
  ])("%s at %s ns each is %s", (value, nanosPerUnit, text) => {
    expect(formatTimestamp(value, nanosPerUnit)).toBe(text);
  });

  test("milliseconds agree with Date over its whole range", () => {
    const property = fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(formatTimestamp(BigInt(date.getTime()), 1e6)).toBe(date.toISOString());
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test("dates have four-digit years", () => {
    expect([-719162, -1, 19782].map(formatDate)).toEqual([
      "0001-01-01",
      "1969-12-31",
      "2024-02-29",
    ]);
  });
});

test("hex is lower case, two digits a byte", () => {
  expect(formatHex(Uint8Array.of(0, 10, 255))).toBe("0x000aff");
  expect(formatHex(new Uint8Array())).toBe("0x");
});

test.each([
  [-50n, 3, "-0.050"],
  [0n, 2, "0.00"],
  [7n, 0, "7"],
  [7n, -2, "700"],
  [10n ** 37n + 1n, 18, "10000000000000000000.000000000000000001"],
])("decimal %s at scale %s is %s", (unscaled, scale, text) => {
  expect(formatDecimal(unscaled, scale)).toBe(text);
});
