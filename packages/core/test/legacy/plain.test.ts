import { expect, test } from "vitest";
import { workspace } from "../../src/tsfile/codecs/workspace.js";
import { legacyDecoderFor } from "../../src/tsfile/legacy/plain.js";

test.each([
  ["the last value", [0, 5, 7]],
  ["the minimum", [0, -2, 0]],
  ["the maximum", [0, 5, -1]],
  ["the first value, though the page holds it in both orders", [256, 65_536]],
])("the byte order shows in %s", async (_, values) => {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const summary = { first: values[0], last: values.at(-1), min, max };
  const statistics = { count: values.length, start: 0n, end: 9n, values: () => summary };
  const little = Buffer.from(Int32Array.from(values).buffer);
  for (const release of [0.8, 0.9] as const) {
    const decode = await legacyDecoderFor(
      { type: "INT32", encoding: "PLAIN", version: 2 },
      release,
    );
    for (const page of [little, Buffer.from(little).swap32()]) {
      workspace.reset();
      const start = workspace.store(page);
      const out = decode(start, start + page.length, values.length, statistics);
      expect([...new Int32Array(workspace.buffer, out, values.length)]).toEqual(values);
    }
  }
});
