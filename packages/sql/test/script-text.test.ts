import { expect, test } from "vitest";
import { sqlTextOf } from "../src/syntax/script-text.js";

const SQL = "select *\r\nfrom t where site = 'Köln'";

test.each([
  ["UTF-8", Buffer.from(`\uFEFF${SQL}`)],
  ["UTF-16LE", Buffer.from(`\uFEFF${SQL}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${SQL}`, "utf16le").swap16()],
])("a file in %s with a mark gives its text", (_, bytes) => {
  expect(sqlTextOf(bytes)).toBe(SQL);
});

test("another code page is refused with its line", () => {
  expect(() => sqlTextOf(Buffer.from(SQL, "latin1"))).toThrow(/^Line 2 .*Save the file as UTF-8/);
});
