// Bundles the command, since Node takes longer to load the 200 files of Arrow and core than to
// read a small TsFile. What a command imports lazily stays in a chunk of its own.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(dirname(fileURLToPath(import.meta.url)));

/** Lets a bundled module of ours still find the files beside it, such as a worker's script. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup(bundler) {
    for (const name of ["@tsfile-js/core", "@tsfile-js/sql"]) {
      const folder = dirname(fileURLToPath(import.meta.resolve(name)));
      bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
        if (!path.startsWith(folder + sep)) return undefined;
        const file = JSON.stringify(relative(folder, path).replaceAll(sep, "/"));
        const url = `new URL(${file}, import.meta.resolve("${name}")).href`;
        return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url) };
      });
    }
  },
};

/** The licences and notices of the libraries among the bundled files. */
function licencesOf(files) {
  const folders = files.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json")));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8"));
    return [`=== ${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  return sections.join("\n\n");
}

rmSync("dist/chunks", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/tsfile.ts"],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: ["@duckdb/*"],
  // CommonJS libraries require Node's own modules.
  banner: {
    js: `import { createRequire as requireFrom } from "node:module";
const require = requireFrom(import.meta.url);`,
  },
  plugins: [keepModuleUrls],
  metafile: true,
});
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", licencesOf(Object.keys(metafile.inputs)));
chmodSync("dist/tsfile.js", 0o755);
