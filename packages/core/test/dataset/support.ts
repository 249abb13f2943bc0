import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { listFiles } from "../../src/read/files/list-files.js";
import type { ReadOptions, Source } from "../../src/index.js";
import { resolveOptions } from "../../src/read/read-settings.js";

/** A temporary folder. Files start as a TsFile does unless given; a name ending in `/` is a folder. */
export function folderWith(files: string[] | Record<string, string | Uint8Array>) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "tsfile-dataset-")));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const contents = Array.isArray(files)
    ? files.map((name) => [name, `TsFile ${name}`] as const)
    : Object.entries(files);
  for (const [name, content] of contents) {
    const path = join(root, name);
    mkdirSync(name.endsWith("/") ? path : dirname(path), { recursive: true });
    if (!name.endsWith("/")) writeFileSync(path, content);
  }
  return root;
}

/** The dataset, its warnings, and the names of its files without the temporary folder. */
export async function list(source: Source, options?: ReadOptions) {
  const warnings: { code: string; message: string }[] = [];
  const settings = resolveOptions({ onWarning: (warning) => warnings.push(warning), ...options });
  const dataset = await listFiles(source, settings);
  const names = dataset.files.map(({ name }) => name.replace(/^.*tsfile-dataset-\w+\//, ""));
  return { ...dataset, names, warnings, codes: warnings.map(({ code }) => code) };
}

export function textOf(bytes: Uint8Array | ArrayBuffer) {
  return new TextDecoder().decode(bytes);
}
