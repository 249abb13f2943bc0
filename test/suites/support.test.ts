// The other suites are only as strict as these helpers.
import { beforeAll, describe, expect, test, vi } from "vitest";
import { furnish, runBlock } from "../support/doc-examples.js";
import { anchors, codeBlocks, relativeLinks } from "../support/markdown.js";
import { firstDifference } from "../support/ndjson.js";
import { findTool } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";
import { splitCommands } from "../support/shell.js";

describe("comparing ndjson", () => {
  test.each([
    ['{"a":9007199254740993}', '{"a":9007199254740992}'],
    ['{"a":-0.0}', '{"a":0}'],
    ['{"a":2.2}', '{"a":2.200000047683716}'],
    ['{"a":1}', '{"a":"1"}'],
    ['{"a":"null"}', '{"a":null}'],
    ['{"a":1,"b":1}', '{"b":1,"a":1}'],
    ['{"a":1}', '{"a":1,"a":1}'],
    ['{"a":1}\n', '{"a":1}\n{"a":1}\n'],
    ['{"a":1}\n', ""],
  ])("%j differs from %j", (expected, actual) => {
    expect(firstDifference(expected, actual)).toMatch(/expected/);
  });

  test("one value may be spelled in several ways", () => {
    const expected = '{"a":1.0E21,"b":"\\u0041,:","c":2.2}';
    const actual = '{"a":1e+21,"b":"A,:","c":2.200000047683716}';
    expect(firstDifference(expected, actual, ["c"])).toBeUndefined();
  });
});

describe("reading the docs", () => {
  const folder = scratchFolder();
  beforeAll(() => furnish(folder));

  test("a block takes the text block that follows directly, and the comment before it", () => {
    const page = [
      "```js\none\n```\n\n```text\n1\n```",
      "<!-- interop: x.test.ts -->\n```sh\ntwo\n```",
      "Prose.\n\n```text\n2\n```",
    ].join("\n\n");
    const [first, , second] = codeBlocks(page);
    expect(first).toEqual({ language: "js", code: "one\n", line: 1, output: "1\n" });
    expect(second).toEqual({ language: "sh", code: "two\n", line: 10, suite: "x.test.ts" });
  });

  test("links and anchors are found outside code", () => {
    const page = "## The `cat` command\n[a](a.md#b) [c](https://example.com) `[d](d.md)`";
    expect(relativeLinks(page)).toEqual(["a.md#b"]);
    expect(anchors(page)).toEqual(["the-cat-command"]);
  });

  test("commands are split as by a shell", () => {
    const script = `a 'b *' \\\n --c="d \\"e\\"\nf" # it's a note\ng "\`h\`"\ni | j`;
    expect(splitCommands(script)).toEqual([
      { words: ["a", "b *", '--c=d "e"\nf'], needsShell: false },
      { words: ["g", "`h`"], needsShell: true },
      { words: ["i"], needsShell: true },
      { words: ["j"], needsShell: true },
    ]);
  });

  test("a TypeScript block runs as a module", async () => {
    const code = "const n: number = await Promise.resolve(7); console.log(n);";
    expect(await runBlock({ language: "ts", code, line: 1 }, folder)).toBe("7\n");
  });

  test.each([
    ["js", "throw new Error('broken example')", /broken example/],
    ["sh", "npx tsfile cat absent.tsfile", /status 1/],
    ["sh", "tsfile cat examples/plant.tsfile | head", /no pipe/],
  ])("a faulty %s block fails: %s", async (language, code, reason) => {
    await expect(runBlock({ language, code, line: 2 }, folder)).rejects.toThrow(reason);
  });
});

test("a missing tool is named, with the setting that finds it", () => {
  const tool = { title: "Maven", names: ["mvn"], setting: "TSFILE_MAVEN" };
  vi.stubEnv("PATH", "").stubEnv("TSFILE_MAVEN", "");
  try {
    expect(() => findTool(tool)).toThrow(/Maven is missing.*TSFILE_MAVEN/);
  } finally {
    vi.unstubAllEnvs();
  }
});
