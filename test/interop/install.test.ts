import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { manifestIn, packagesIn, publicEntriesOf, workspacesIn } from "../../.scripts/packages.js";
import { copyCheckout, git } from "../support/checkout.js";
import { modulesWith, npm } from "../support/npm.js";
import { EXAMPLE, ROOT } from "../support/paths.js";
import { run } from "../support/processes.js";
import { scratchFolder } from "../support/scratch.js";

const CHECKERS = { publint: "0.3.25", "@arethetypeswrong/cli": "0.18.5" };

const CONSUMER = `
import { readTsFile } from "@tsfile-js/core";
import { createSession } from "@tsfile-js/sql";
import * as root from "tsfile-js";
import * as rootSql from "tsfile-js/sql";

const table = await readTsFile("plant.tsfile");
const spark = createSession();
const rows: number = await spark.createDataFrame(table).where("site = 'osaka'").count();
await spark.stop();
console.log(rows, root.readTsFile === readTsFile, rootSql.createSession === createSession);

// @ts-expect-error Types that had decayed to any would let this through.
export const wrong: string = table.numRows;
`;

interface Tarball {
  name: string;
  filename: string;
  files: { path: string }[];
}

const scratch = scratchFolder();
const packages = packagesIn(ROOT);
const entries = packages.flatMap(publicEntriesOf).map(({ specifier }) => specifier);

async function pack(...args: string[]): Promise<Tarball[]> {
  const options = ["--json", "--ignore-scripts", "--pack-destination", scratch];
  return JSON.parse(await npm(["pack", ...options, ...args], ROOT));
}

async function gitAddress(): Promise<string> {
  const repository = join(scratch, "repository");
  await copyCheckout(repository);
  return `git+${pathToFileURL(repository).href}`;
}

async function rootTarball(): Promise<string> {
  const [{ filename }] = await pack();
  return join(scratch, filename);
}

// The install from git builds everything on one core, so the others run beside it.
describe.concurrent.each([
  { from: "git", source: gitAddress, flags: ["--skipLibCheck"] },
  // Both hold the same declarations, so the quicker install checks them.
  { from: "the root's tarball", source: rootTarball, flags: [] },
])("an install from $from", ({ source, flags }) => {
  const cwd = scratchFolder();
  const node = (...args: string[]) => run(process.execPath, args, { cwd });
  const command = (...args: string[]) => npm(["exec", "--no", "--", ...args], cwd);

  beforeAll(async () => {
    fs.writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
    fs.copyFileSync(EXAMPLE, join(cwd, "plant.tsfile"));
    await npm(["install", "--prefer-offline", "--no-audit", await source()], cwd);
  });

  test("gives a tsfile command that runs SQL on a TsFile", async () => {
    const query = "select count(*) as n from tsfile.`plant.tsfile` where site = 'osaka'";
    expect(await command("tsfile", "sql", query, "--format", "csv")).toBe("n\n1440\n");
  });

  test("gives the command of every package", async () => {
    for (const name of packages.flatMap(({ bin }) => Object.keys(bin ?? {}))) {
      expect(await command(name, "--help")).toContain(`Usage: ${name}`);
    }
  });

  test("gives every entry, with types, and one copy of each package", async () => {
    const imports = entries.map((entry, index) => `export * as entry${index} from "${entry}";`);
    fs.writeFileSync(join(cwd, "main.ts"), [...imports, CONSUMER].join("\n"));
    const tsc = join(ROOT, "node_modules", "typescript", "bin", "tsc");
    await node(tsc, "--strict", ...flags, "--module", "nodenext", "main.ts");
    expect(await node("main.js")).toBe("1440 true true\n");
  });
});

describe.concurrent("the tarball of", () => {
  let tarballs: Tarball[];
  let checkers: string;

  beforeAll(async () => {
    tarballs = await pack(...packages.map(({ folder }) => `--workspace=${folder}`));
    checkers = await modulesWith("package-checkers", CHECKERS);
  });

  function check(tool: string, ...args: string[]): Promise<string> {
    const [script] = Object.values(manifestIn(join(checkers, tool)).bin ?? {});
    return run(process.execPath, [join(checkers, tool, script), ...args], { cwd: scratch });
  }

  describe.each(packages)("$name", ({ name, exports }) => {
    const tarball = () => tarballs.find((one) => one.name === name) as Tarball;

    test("holds the build, a licence and a README, and nothing else", () => {
      const tops = new Set(tarball().files.map(({ path }) => path.split("/")[0]));
      expect([...tops].sort()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
    });

    test("passes publint", async () => {
      await check("publint", "run", tarball().filename, "--strict");
    });

    if (!exports) return;
    test("passes Are The Types Wrong", async () => {
      // Every Node that we support can require() an ES module.
      const ignored = ["--ignore-rules", "cjs-resolves-to-esm"];
      await check("@arethetypeswrong/cli", tarball().filename, "--no-definitely-typed", ...ignored);
    });
  });
});

/** A manifest, the lock file, or one of the lock file's records. */
interface Versioned {
  version: string;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  packages?: Record<string, Versioned>;
}

function readJson(file: string): Versioned {
  return JSON.parse(fs.readFileSync(file, "utf8"));
}

function setVersion(item: Versioned, version: string, ours: string[]): void {
  item.version = version;
  for (const list of [item.dependencies ?? {}, item.devDependencies ?? {}]) {
    for (const name of ours) {
      if (name in list && !list[name].startsWith("file:")) list[name] = version;
    }
  }
  for (const [path, record] of Object.entries(item.packages ?? {})) {
    if (!path.includes("node_modules/")) setVersion(record, version, ours);
  }
}

test.concurrent(
  "one command gives the packages, the root and the lock file a new version",
  async () => {
    const cwd = join(scratch, "release");
    await copyCheckout(cwd);
    // A link to all of node_modules would lead npm to this checkout's packages.
    fs.mkdirSync(join(cwd, "node_modules"));
    fs.symlinkSync(join(ROOT, "node_modules", "nx"), join(cwd, "node_modules", "nx"), "junction");
    await npm(["run", "release", "--", "7.8.9"], cwd);

    const workspaces = workspacesIn(cwd);
    const files = ["package-lock.json", "package.json"].concat(
      workspaces.map(({ folder }) => `${folder}/package.json`),
    );
    const changed = await git(["diff", "--name-only", "HEAD"], cwd);
    expect(changed.trim().split("\n").sort()).toEqual(files.sort());

    const ours = workspaces.map(({ name }) => name);
    for (const file of files) {
      const expected: Versioned = readJson(join(ROOT, file));
      setVersion(expected, "7.8.9", ours);
      expect(readJson(join(cwd, file)), file).toEqual(expected);
    }
  },
);
