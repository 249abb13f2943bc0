import { expect, test } from "vitest";
import { Dice } from "./dice.js";
import { session } from "./support.js";

const spark = session();

/** Rounds the number's shortest text half up, as Spark does. */
function roundText(value: number, places: number): number {
  const [mantissa, exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const dropped = digits.length - 1 - Number(exponent) - places;
  if (dropped <= 0) return value + 0;
  const unit = 10n ** BigInt(dropped);
  const kept = (BigInt(digits) + unit / 2n) / unit;
  return Math.sign(value) * Number(`${kept}e${-places}`) + 0;
}

test.each([0, 1, 2, 3, 6, 12, 13])(
  "round to %i places, at, near and far from ties",
  async (places) => {
    const dice = new Dice(places + 1);
    const values = Array.from({ length: 3000 }, () => {
      const tie = Number(`${dice.below(10 ** dice.below(15))}.5e${-places}`);
      const near = tie * (1 + dice.pick([-2, -1, 0, 0, 1, 2]) * 2 ** -52);
      const beside = tie + dice.pick([-0.4, -0.0011, -0.0009, 0.0009, 0.0011, 0.3]) / 10 ** places;
      return dice.pick([1, -1]) * dice.pick([near, beside]);
    });
    const rows = await spark
      .createDataFrame(values.map((x) => ({ x })))
      .selectExpr(`round(x, ${places}) as wide`, `round(float(x), ${places}) as narrow`)
      .collect();
    expect(rows.map(({ wide }) => wide)).toEqual(values.map((x) => roundText(x, places)));
    expect(rows.map(({ narrow }) => Math.fround(narrow))).toEqual(
      values.map((x) => Math.fround(roundText(Math.fround(x), places))),
    );
  },
);

test("round keeps what is no finite number", async () => {
  const values = [NaN, Infinity, -Infinity, 1.7e308, null];
  const rows = spark.createDataFrame(values.map((x) => ({ x }))).selectExpr("round(x, 2) as x");
  expect((await rows.collect()).map(({ x }) => x)).toEqual(values);
});
