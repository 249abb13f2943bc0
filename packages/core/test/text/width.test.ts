import { expect, test } from "vitest";
import { displayWidth, truncateToWidth } from "../../src/base/text/width.js";

test.each([
  ["", 0],
  ["pump 1", 6],
  ["°C…", 3],
  ["温度a", 5],
  ["한글", 4],
  ["Ａｱ", 3],
  ["𠮷", 2],
  ["e\u0301", 1],
  ["a\u200bb", 2],
  ["👨‍👩‍👧", 2],
  ["🇩🇪", 2],
  ["❤\ufe0f", 2],
])("%s takes %i cells", (text, width) => {
  expect(displayWidth(text)).toBe(width);
});

test.each([
  ["abcd", 4, "abcd"],
  ["abcde", 4, "abc…"],
  ["温度", 4, "温度"],
  ["温度计", 4, "温…"],
  ["温度计", 5, "温度…"],
  ["a👨‍👩‍👧bc", 4, "a👨‍👩‍👧…"],
])("%s within %i cells is %s", (text, width, shown) => {
  expect(truncateToWidth(text, width)).toBe(shown);
});
