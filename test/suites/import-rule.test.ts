import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ESLint, Linter } from "eslint";
import tseslint from "typescript-eslint";
import { describe, expect, test } from "vitest";
import { rules } from "../../.scripts/lint-layers.js";
import { ROOT } from "../support/paths.js";
import { scratchFolder } from "../support/scratch.js";

// The project's own configuration, less the rules that need the file to exist in a TS project.
const eslint = new ESLint({
  cwd: ROOT,
  overrideConfig: tseslint.configs.disableTypeChecked as ESLint.Options["overrideConfig"],
});

async function brokenRules(file: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` });
  return messages.map(({ ruleId, message }) => ruleId ?? message);
}

test.each([
  ["core/src/x.ts", "@tsfile-js/sql"],
  ["core/src/x.ts", "@tsfile-js/cli"],
  ["core/src/x.ts", "../../sql/src/index.js"],
  ["core/src/x.ts", "node:fs"],
  ["formats/src/x.ts", "@tsfile-js/sql"],
  ["sql/src/x.ts", "@tsfile-js/cli"],
  ["sql/src/x.ts", "../../core/src/errors.js"],
])("%s may not import %s", async (file, specifier) => {
  expect(await brokenRules(file, `import "${specifier}";`)).toEqual(["no-restricted-imports"]);
});

test.each([
  ["core/src/x.ts", "apache-arrow"],
  ["core/src/platform/node.ts", "node:fs"],
  ["sql/src/x.ts", "@tsfile-js/core"],
  ["sql/src/x.ts", "@tsfile-js/core/internal/time"],
  ["cli/src/x.ts", "@tsfile-js/sql"],
  ["grafana/src/x.ts", "@tsfile-js/plot"],
  ["core/src/storage/x.ts", "#platform"],
  ["core/src/write/x.ts", "../base/y.js"],
  ["core/src/read/scan/x.ts", "../plan/y.js"],
  ["core/src/read/scan/x.ts", "../../tsfile/decode/y.js"],
  ["sql/src/syntax/x.ts", "../plan/y.js"],
])("%s may import %s", async (file, specifier) => {
  expect(await brokenRules(file, `import "${specifier}";`)).toEqual([]);
});

test.each([
  ["core/src/base/x.ts", "../columns/y.js"],
  ["core/src/columns/x.ts", "../storage/y.js"],
  ["core/src/tsfile/decode/x.ts", "../../read/scan/y.js"],
  ["core/src/read/plan/x.ts", "../scan/y.js"],
  ["core/src/read/x.ts", "./tasks/y.js"],
  ["core/src/write/x.ts", "../index.js"],
  ["core/src/write/x.ts", "../platform/y.js"],
  ["core/src/x.ts", "./platform/y.js"],
  ["core/src/unlisted/x.ts", "../base/y.js"],
  ["sql/src/plan/x.ts", "../engine/y.js"],
])("%s may not reach out of its layer for %s", async (file, specifier) => {
  expect(await brokenRules(file, `import "${specifier}";`)).toEqual(["layers/downward"]);
});

describe.each([
  'import { b } from "PATH"; b();',
  'import type { B } from "PATH"; export type A = B;',
  'export { b } from "PATH";',
  'export type { B } from "PATH";',
  'export * from "PATH";',
  'export * as b from "PATH";',
  'export type A = import("PATH").B;',
  'void import("PATH");',
])("%s", (code) => {
  const folder = scratchFolder();
  const importOf = (path: string) => code.replace("PATH", path);

  test("counts for the layers", async () => {
    expect(await brokenRules("sql/src/types/x.ts", importOf("../plan/y.js"))).toEqual([
      "layers/downward",
    ]);
  });

  test("counts for a ring", () => {
    writeFileSync(join(folder, "b.tsx"), importOf("./c.js"));
    writeFileSync(join(folder, "c.ts"), importOf("./a.js"));
    const config = {
      files: ["*.ts"],
      languageOptions: { parser: tseslint.parser },
      plugins: { layers: { rules } },
      rules: { "layers/no-rings": "error" },
    } satisfies Linter.Config;
    const faultsOf = (file: string) =>
      new Linter({ cwd: folder })
        .verify(importOf("./b.js"), config, join(folder, file))
        .map(({ message }) => message);

    expect(faultsOf("a.ts")).toEqual(["This import closes a ring: b.tsx -> c.ts -> a.ts."]);
    expect(faultsOf("outside.ts")).toEqual([]);
  });
});

test("the project's configuration forbids rings", async () => {
  expect(await brokenRules("cli/src/main.ts", 'import "./tsfile.js";')).toEqual([
    "layers/no-rings",
  ]);
});
