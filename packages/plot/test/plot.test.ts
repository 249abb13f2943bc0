import {
  Float64,
  RecordBatch,
  Table,
  makeVector,
  vectorFromArray,
  tableFromArrays,
  tableFromJSON,
} from "apache-arrow";
import { describe, expect, test } from "vitest";
import { type Chart, plot } from "../src/index.js";

const START = Date.UTC(2025, 0, 1);

const minutes = (length: number) =>
  BigInt64Array.from({ length }, (_, row) => BigInt(START + 60_000 * row));
const wave = (length: number, height = 1) =>
  Float64Array.from({ length }, (_, row) => height * Math.sin(row));

const texts = (chart: Chart, selector = "text") =>
  [...chart.querySelectorAll(selector)].map(({ textContent }) => textContent);
const legend = (chart: Chart) => texts(chart, "[aria-label=legend] text");
const panels = (chart: Chart) => texts(chart, "[aria-label='y-axis label'] text");
const lines = (chart: Chart) =>
  [...chart.querySelectorAll("[aria-label=line] path")].map((path) => path.getAttribute("d") ?? "");

function devices(count: number) {
  const rows = Array.from({ length: 5 * count }, (_, row) => ({
    time: START + 1000 * (row % 5),
    device: `d${Math.floor(row / 5)}`,
    level: row,
  }));
  return tableFromJSON(rows);
}

describe("roles", () => {
  test("a narrow table has a time axis and a line for each device", async () => {
    const chart = await plot(devices(2));
    expect([legend(chart), panels(chart), lines(chart).length]).toEqual([
      ["d0", "d1"],
      ["level"],
      2,
    ]);
    expect(chart.scale("x")).toMatchObject({
      type: "utc",
      domain: [new Date(START), new Date(START + 4000)],
    });
  });

  test("a wide table has a panel for each measurement", async () => {
    const columns = { "root.a.x": wave(9), "root.a.y": wave(9), "root.b.x": wave(9) };
    const chart = await plot(tableFromArrays({ time: minutes(9), ...columns }));
    expect([legend(chart), panels(chart)]).toEqual([
      ["root.a", "root.b"],
      ["x", "y"],
    ]);
  });

  test("measurements share a panel only if their scales are alike", async () => {
    const table = tableFromArrays({
      time: minutes(9),
      a: wave(9),
      b: wave(9, 1000),
      c: wave(9, 2),
    });
    expect(panels(await plot(table))).toEqual(["a, c", "b"]);
    expect(panels(await plot(table, { values: "b", y: { label: "watts" } }))).toEqual(["watts"]);
  });

  test("too many series get a note", async () => {
    const chart = await plot(devices(40));
    expect(lines(chart)).toHaveLength(4);
    expect(texts(chart).join(" ")).toContain("4 of 40 series are drawn");
    expect(chart.scale("y")?.domain).toEqual([0, 200]);
  });

  test.each([
    [{ values: "levle" }, /no column "levle".*level/],
    [{ values: "device" }, /only numbers/],
    [{ mark: "pie" }, /`mark` cannot be/],
    [{ x: "time" }, /Name columns with `time`/],
  ])("%o is refused", async (options, message) => {
    await expect(plot(devices(1), options as object)).rejects.toThrow(message);
  });
});

describe("lines", () => {
  test("break at a pause and at NaN", async () => {
    const time = minutes(30).map((one, row) => (row < 10 ? one : one + 3_600_000n));
    const [line] = lines(await plot(tableFromArrays({ time, v: wave(30).fill(NaN, 20, 21) })));
    expect(line.match(/M/g)).toHaveLength(3);
  });

  test.each([NaN, Infinity])("break at a lone %s in dense data", async (value) => {
    const v = wave(300_000).fill(value, 123_457, 123_458);
    const chart = await plot(tableFromArrays({ time: minutes(v.length), v }));
    expect(lines(chart)[0].match(/M/g)).toHaveLength(2);
    expect(texts(chart).includes("Infinite values are left out.")).toBe(value === Infinity);
  });

  const paced = (...parts: [count: number, seconds: number][]) => {
    let last = START;
    const steps = parts.flatMap(([count, seconds]) => Array<number>(count).fill(1000 * seconds));
    const time = BigInt64Array.from(steps, (step) => BigInt((last += step)));
    return plot(tableFromArrays({ time, v: wave(time.length) }));
  };

  test.each([
    [4, 200],
    [40, 200],
    [40, 50_000],
  ])("go on through %i slow points after %i quick ones", async (slow, quick) => {
    const chart = await paced([quick, 1], [slow, 600], [20, 1]);
    expect(lines(chart)[0].match(/M/g)).toHaveLength(1);
    expect(chart.querySelectorAll("circle")).toHaveLength(0);
  });

  test("break at a pause among slow points, and around a lone point", async () => {
    const slow = await paced([200, 1], [20, 60], [1, 600], [20, 60]);
    expect(lines(slow)[0].match(/M/g)).toHaveLength(2);
    expect((await paced([200, 1], [2, 600], [200, 1])).querySelectorAll("circle")).toHaveLength(1);
  });

  test("do not break where downsampling has taken points", async () => {
    const time = minutes(300).filter((_, row) => row % 9 !== 4);
    const [line] = lines(await plot(tableFromArrays({ time, v: wave(time.length) })));
    expect(line.match(/M/g)).toHaveLength(1);
  });

  test("keep a spike of one point in 20M, in a small file", async () => {
    const length = 100_000;
    const { data, schema } = tableFromArrays({ time: minutes(length), v: wave(length) }).batches[0];
    const [times, values] = data.children.map((child) => child.values);
    function* batches() {
      for (let batch = 0; batch < 200; batch++) {
        for (let row = 0; row < length; row++) times[row] += 60_000n * 100_000n;
        values[777] = batch === 123 ? 50 : 0;
        yield new RecordBatch(schema, data);
      }
    }
    const chart = await plot(batches());
    const top = chart.scale("y")?.apply(50);
    expect(
      lines(chart)[0]
        .split(/[ML]/)
        .filter((point) => point.endsWith(`,${top}`)),
    ).toHaveLength(1);
    expect(chart.outerHTML.length).toBeLessThan(100_000);
  });

  test("an empty table says so", async () => {
    expect(texts(await plot(devices(1).slice(0, 0)))).toEqual(["There are no points to draw."]);
  });
});

describe("axes", () => {
  const ticks = (chart: Chart) => texts(chart, "[aria-label='y-axis tick label'] text");
  const chartOf = (v: Float64Array | boolean[], options?: object) =>
    plot(tableFromArrays({ time: minutes(v.length), v }), options);

  test("long labels get the room that they need", async () => {
    const chart = await chartOf(Float64Array.of(5_000_000.01, 5_000_000.02));
    expect(ticks(chart)).toContain("5,000,000.010");
    expect([...(chart.scale("x")?.range ?? [])][0]).toBeGreaterThan(90);
  });

  test.each([
    [[7000, 7000], "7000"],
    [[0, 1e-9], "1e-9"],
    [[0, 1e300], "1e+300"],
  ])("%o has the label %s", async (values, label) => {
    expect(ticks(await chartOf(Float64Array.from(values)))).toContain(label);
  });

  test("a boolean jumps between false and true", async () => {
    const chart = await chartOf([false, true]);
    expect(ticks(chart)).toEqual(["false", "true"]);
    expect(lines(chart)[0].match(/L/g)).toHaveLength(2);
  });

  test("the day and the zone are named", async () => {
    expect(texts(await chartOf(wave(3)))).toContain(
      "2025-01-01 00:00:00 to 2025-01-01 00:02:00 UTC",
    );
  });

  test.each([
    ["integers", BigInt64Array.of(1_735_689_600n, 1_735_689_602n), 2000],
    ["doubles", Float64Array.of(1_735_689_600, 1_735_689_602.25), 2250],
  ])("seconds as %s are drawn at their date, with a note", async (_, time, span) => {
    const chart = await plot(tableFromArrays({ time, v: wave(2) }));
    expect(chart.scale("x")?.domain).toEqual([new Date(START), new Date(START + span)]);
    expect(texts(chart).join(" ")).toContain("Times are taken as seconds");
  });

  test("a clock that started at zero stays in milliseconds, with a note unless it is told", async () => {
    const table = tableFromArrays({ time: BigInt64Array.of(0n, 1_735_689_600n), v: wave(2) });
    const chart = await plot(table);
    expect(chart.scale("x")?.domain).toEqual([new Date(0), new Date(1_735_689_600)]);
    expect(texts(chart).join(" ")).toContain("taken as milliseconds since 1970");

    const told = await plot(table.slice(1), { timePrecision: "ms" });
    expect(texts(told)).toContainEqual(expect.stringMatching(/^1970-01-21 .* UTC$/));
    expect(texts(told).join(" ")).not.toContain("taken as");
  });

  test("a period is drawn in full detail", async () => {
    const domain = [1000, 1099].map((minute) => new Date(START + 60_000 * minute));
    const chart = await chartOf(wave(100_000), { x: { domain } });
    expect(lines(chart)[0].match(/[ML]/g)).toHaveLength(100);
  });

  test("lines stay inside a given domain", async () => {
    const chart = await chartOf(wave(9), { y: { domain: [0, 0.5] } });
    expect(chart.querySelector("[aria-label=line]")?.getAttribute("clip-path")).toMatch(/^url/);
  });
});

describe("notes", () => {
  test("name a column that has no points", async () => {
    const table = new Table({
      time: makeVector(minutes(2)),
      full: makeVector(wave(2)),
      blank: vectorFromArray([null, null], new Float64()),
    });
    expect(texts(await plot(table))).toContain("No points in blank.");
  });

  test.each([
    [0n, true],
    [1n, false],
  ])("tell whether times %s ns apart are the same", async (step, isSame) => {
    const time = BigInt64Array.of(0n, step, 10n ** 10n).map((one) => one + 17n * 10n ** 17n);
    const chart = await plot(tableFromArrays({ time, v: wave(3) }));
    expect(texts(chart).join(" ").includes("share a time")).toBe(isSame);
  });
});

test("users' text stays text", async () => {
  const name = `"><script>a&b</script>\u0000`;
  const table = tableFromArrays({ time: minutes(2), device: [name, "b"], [name]: wave(2) });
  const { outerHTML } = await plot(table, { title: name });
  expect(outerHTML).toContain("&lt;script&gt;a&amp;b");
  expect(outerHTML).not.toMatch(/<script|&b|\p{Cc}/u);
});
