import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isInstalled } from "../../.scripts/install.js";
import { ROOT } from "../support/paths.js";
import { scratchFolder } from "../support/scratch.js";

const folder = scratchFolder();

test("a second run does not install again", () => {
  expect(isInstalled(ROOT)).toBe(true);
});

test("a fresh clone and a changed lock file need an install", () => {
  function write(file: string, version: string) {
    const packages = { "node_modules/a": { version } };
    writeFileSync(join(folder, file), JSON.stringify({ packages }));
  }

  write("package-lock.json", "1.0.0");
  expect(isInstalled(folder)).toBe(false);

  mkdirSync(join(folder, "node_modules"));
  write("node_modules/.package-lock.json", "1.0.0");
  expect(isInstalled(folder)).toBe(true);

  write("package-lock.json", "2.0.0");
  expect(isInstalled(folder)).toBe(false);
});
