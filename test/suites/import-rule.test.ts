import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { ROOT } from "../support/paths.js";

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
])("%s may import %s", async (file, specifier) => {
  expect(await brokenRules(file, `import "${specifier}";`)).toEqual([]);
});
