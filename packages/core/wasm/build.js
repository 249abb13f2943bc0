// Compiles the AssemblyScript kernels, and embeds each module in a TypeScript file so that no
// bundler has to find a .wasm file. Names given as arguments choose modules.
import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const MODULES = {
  common: "../src/tsfile/codecs/common.generated.ts",
  rare: "../src/tsfile/codecs/rare.generated.ts",
  rows: "../src/tsfile/decode/rows.generated.ts",
  encode: "../src/tsfile/codecs/encode.generated.ts",
  compute: "../src/columns/compute/compute.generated.ts",
};

// The modules share one memory, so each has its own part of the first page for static data.
const STATIC_BYTES = 8192;

async function compile(name) {
  const entry = fileURLToPath(new URL(`${name}/index.ts`, import.meta.url));
  const memoryBase = 16 + Object.keys(MODULES).indexOf(name) * STATIC_BYTES;
  const flags =
    "-O3 --converge --noAssert --runtime stub --importMemory --enable simd --use abort=";
  let binary;
  const { error, stderr } = await asc.main(
    [entry, "--outFile", "module.wasm", "--memoryBase", String(memoryBase), ...flags.split(" ")],
    { writeFile: (_, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`${name}: ${stderr.toString()}`);
  return binary;
}

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(MODULES)) {
  const base64 = Buffer.from(await compile(name)).toString("base64");
  const source = `// Built from wasm/${name} by wasm/build.js.\nexport const BINARY: string = "${base64}";\n`;
  await writeFile(new URL(MODULES[name], import.meta.url), source);
}
