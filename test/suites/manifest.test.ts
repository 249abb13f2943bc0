import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/paths.js";
import { run } from "../support/processes.js";

interface Manifest {
  name: string;
  version: string;
  type: string;
  private?: boolean;
  license: string;
  engines: { node: string };
  types?: string;
  files: string[];
  bin?: Record<string, string>;
  exports?: Record<string, string | Record<string, string>>;
  typesVersions?: { "*": Record<string, string[]> };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

function load(folder: string) {
  const manifest: Manifest = JSON.parse(readFileSync(join(ROOT, folder, "package.json"), "utf8"));
  return { folder, ...manifest };
}

const root = load("");
const workspaces = readdirSync(join(ROOT, "packages"))
  .map((name) => `packages/${name}`)
  .filter((folder) => existsSync(join(ROOT, folder, "package.json")))
  .map(load);
// The Grafana plugin is a folder to copy, and no library.
const packages = workspaces.filter((item) => !item.private);
const lockText = readFileSync(join(ROOT, "package-lock.json"), "utf8");
const locked: Record<string, Partial<Manifest> & { optionalDependencies?: object }> =
  JSON.parse(lockText).packages;

test.each(workspaces)("$name shares the root's version, licence and Node", (item) => {
  const { version, license, engines } = root;
  expect(item).toMatchObject({ version, license, engines, type: "module" });
});

describe.each(packages)("$name", (item) => {
  // npm installs only the root's dependencies when the repository is installed from git.
  test("is a dependency of the root, and so are its own dependencies", () => {
    expect(root.dependencies?.[item.name]).toBe(`file:${item.folder}`);
    for (const [name, range] of Object.entries(item.dependencies ?? {})) {
      const isOurs = packages.some((other) => other.name === name);
      expect(range, name).toBe(isOurs ? root.version : root.dependencies?.[name]);
    }
  });

  // require() refuses such modules. Loading the entries would miss those imported on demand.
  test("has no top-level await", async () => {
    const dist = join(ROOT, item.folder, "dist");
    const files = readdirSync(dist, { recursive: true, encoding: "utf8" });
    const modules = files.filter((file) => file.endsWith(".js"));
    expect(modules).not.toEqual([]);
    for (const file of modules) {
      const options = { sourcefile: file, supported: { "top-level-await": false } };
      await transform(readFileSync(join(dist, file)), options);
    }
  });
});

/** The names that an entry such as `./internal/*` stands for. */
function entriesIn(folder: string, pattern: string) {
  const files = readdirSync(join(ROOT, folder, "src", pattern.replace("*", "")));
  return files.map((file) => file.replace(/\.ts$/, ""));
}

// Notebooks under tslab resolve types as Node 10 did, and load packages with require().
describe.each([root, ...packages].filter((item) => item.exports))(
  "the entries of $name",
  (item) => {
    const subpaths = Object.entries(item.exports ?? {}).filter(
      ([path]) => path !== "./package.json",
    );

    test.each(subpaths)(
      "%s has types for any resolver, and loads by require",
      async (path, entry) => {
        const { types } = entry as Record<string, string>;
        expect([Object.keys(entry).at(0), Object.keys(entry).at(-1)]).toEqual(["types", "default"]);
        const fallback = path === "." ? item.types : item.typesVersions?.["*"][path.slice(2)]?.[0];
        expect(fallback).toBe(types);

        const script = "Object.keys(require(process.argv[1])).length";
        for (const name of path.endsWith("*") ? entriesIn(item.folder, path) : [""]) {
          expect(existsSync(join(ROOT, item.folder, types.replace("*", name)))).toBe(true);
          const args = ["--print", script, item.name + path.slice(1).replace("*", name)];
          expect(await run(process.execPath, args, { cwd: ROOT })).toMatch(/[1-9]/);
        }
      },
    );
  },
);

describe("the root", () => {
  test("ships the built packages and the command", () => {
    expect(root.files).toEqual([
      "packages/*/dist/**",
      "packages/*/package.json",
      "!packages/grafana/**",
    ]);
    const command = readFileSync(join(ROOT, root.bin?.tsfile ?? ""), "utf8");
    expect(command).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  test("depends only on what a package needs", () => {
    const needed = packages.flatMap((item) => [item.name, ...Object.keys(item.dependencies ?? {})]);
    expect(new Set(Object.keys(root.dependencies ?? {}))).toEqual(new Set(needed));
  });
});

describe("the lock file", () => {
  test("names no registry host", () => {
    expect(lockText.match(/"resolved": "[^"]*:\/\/[^"]*"/g)).toBeNull();
  });

  test.each([root, ...workspaces])("matches the manifest of $name", (item) => {
    const entry = locked[item.folder];
    expect(entry.version).toBe(item.version);
    expect(entry.dependencies).toEqual(item.dependencies);
    expect(entry.devDependencies).toEqual(item.devDependencies);
  });

  test.each(["darwin-arm64", "linux-x64", "win32-x64"])("has the binaries for %s", (platform) => {
    const wanted = Object.values(locked)
      .flatMap((entry) => Object.keys(entry.optionalDependencies ?? {}))
      .filter((name) => name.includes(platform));
    const paths = Object.keys(locked);
    expect(wanted).not.toEqual([]);
    expect(wanted.filter((name) => !paths.some((path) => path.endsWith(`/${name}`)))).toEqual([]);
  });
});
