import * as arrow from "apache-arrow";
import { describe, expect, test } from "vitest";
import { grid, session } from "./support.js";

const spark = session();
const names = async (frame) => (await frame.schema()).names;

describe("createDataFrame", () => {
  const rows = [
    {
      id: 2n ** 62n,
      n: 1,
      x: 1,
      s: "\uFEFFé\0",
      at: new Date(-1),
      bytes: Uint8Array.of(0, 255),
      list: [[-0, NaN], null],
      inner: { at: new Date(5), b: Uint8Array.of(1), s: '"\0' },
      none: null,
    },
    {
      id: null,
      n: 2,
      x: 0.5,
      s: "a text of over twelve bytes",
      at: null,
      bytes: null,
      list: [],
      inner: null,
      none: null,
    },
  ];

  test("infers types, and its values pass through the engine unchanged, again and again", async () => {
    const frame = spark.createDataFrame(rows);
    const expected = rows.map((row) => ({ ...row, n: BigInt(row.n) }));
    for (const each of [frame, frame.orderBy("n"), frame.orderBy("n")])
      expect(await each.collect()).toEqual(expected);
    expect(await names(spark.createDataFrame([[1, 2]]))).toEqual(["_1", "_2"]);
  });

  test("takes a schema", async () => {
    const frame = spark.createDataFrame(
      [{ d: "2024-02-29", m: "-0.50", f: 1.2 }],
      "f FLOAT, m DECIMAL(4,2), d DATE",
    );
    expect(await frame.where("f = 1.2").first()).toEqual({
      f: Math.fround(1.2),
      m: "-0.50",
      d: new Date("2024-02-29"),
    });
    expect(await grid(spark.createDataFrame([], "a INT"))).toEqual([["a"]]);
  });

  test("takes Arrow, sliced and of any width, and leaves it whole", async () => {
    const table = new arrow.Table({
      u: arrow.vectorFromArray([0, 2 ** 32 - 1, null], new arrow.Uint32()),
      big: arrow.vectorFromArray([0n, 2n ** 64n - 1n, 1n], new arrow.Uint64()),
      tag: arrow.vectorFromArray(["a", "b", null]),
      text: arrow.vectorFromArray(["x", "yy", "zzz"], new arrow.Utf8()),
    }).slice(1);
    expect((await grid(spark.createDataFrame(table).orderBy("text"))).slice(1)).toEqual([
      [2n ** 32n - 1n, "18446744073709551615", "b", "yy"],
      [null, "1", null, "zzz"],
    ]);
    expect([...table.getChild("text")]).toEqual(["yy", "zzz"]);
  });

  test.each([
    [[[1], ["a"]], undefined, 'Row 2, column _1: "a" does not fit BIGINT'],
    [[[1], [1, 2]], undefined, "Row 2 has 2 values"],
    [[[2n ** 53n + 1n], [0.5]], undefined, "does not fit DOUBLE"],
    [[[3e9]], "a INT", "does not fit INT"],
    [[[1e300]], "a FLOAT", "does not fit FLOAT"],
    [[{ a: 1, b: 2 }], "a INT", 'the key "b"'],
    [[], undefined, "needs a schema"],
  ])("refuses what would change: %#", (data, schema, words) => {
    expect(() => spark.createDataFrame(data, schema)).toThrow(words);
  });
});
