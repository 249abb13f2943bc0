import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { rules as layerRules } from "./.scripts/lint-layers.js";

/** Which of our packages each package may import. Data flows one way, from core outwards. */
const MAY_IMPORT = {
  core: [],
  plot: ["core"],
  formats: ["core"],
  sql: ["formats", "core"],
  spark: ["sql", "formats", "core"],
  cli: ["spark", "sql", "plot", "formats", "core"],
  tslab: ["spark", "sql", "plot", "formats", "core"],
  observable: ["sql", "plot", "formats", "core"],
  grafana: ["sql", "plot", "formats", "core"],
};

/**
 * The layers of a folder, from the lowest up. Code imports only from its own subfolder and from
 * lower layers. A list holds subfolders of one layer, which may not import each other. "*" stands
 * for the files that lie in no subfolder and are not listed.
 */
const LAYERS = {
  "packages/core/src": [
    "base",
    ["columns", "storage"],
    ["tsfile", "iotdb"],
    "read",
    ["write", "inspect"],
    "internal",
    "*",
    // It comes last, so that the others can reach it only through `#platform`.
    "platform",
  ],
  "packages/core/src/read": [
    "*",
    "files",
    "table",
    "plan",
    "downsample",
    "scan",
    "aggregate",
    "tasks",
    "read.ts",
  ],
  "packages/sql/src": [
    "types",
    "plan",
    "syntax",
    "functions",
    "connectors",
    "analysis",
    "pushdown",
    "engine",
    "session",
    "internal",
    "*",
  ],
};

function importRule(name, extraPatterns = []) {
  const allowed = MAY_IMPORT[name];
  const patterns = [
    {
      group: ["@tsfile-js/*", ...allowed.map((other) => `!@tsfile-js/${other}`)],
      message: `${name} may import only: ${allowed.join(", ") || "none of our packages"}.`,
    },
    {
      regex: `^(\\.\\./)+(packages/)?(${Object.keys(MAY_IMPORT).join("|")})/(src|dist)/`,
      message: "Import another package by its name.",
    },
    ...extraPatterns,
  ];
  return { "no-restricted-imports": ["error", { patterns }] };
}

export default defineConfig(
  { ignores: ["**/dist/", "**/*.generated.ts", ".nx/", "**/.observablehq/"] },
  js.configs.recommended,
  tseslint.configs.strict,
  // TypeScript knows the globals of each platform better than a list would.
  { rules: { "no-undef": "off", eqeqeq: "error" } },
  {
    files: ["packages/*/src/**/*.{ts,tsx}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-unnecessary-condition": [
        "error",
        { allowConstantLoopConditions: "only-allowed-literals" },
      ],
    },
  },
  {
    files: ["packages/*/src/**/*.{ts,tsx}"],
    plugins: { layers: { rules: layerRules } },
    rules: { "layers/downward": ["error", LAYERS], "layers/no-rings": "error" },
  },
  {
    // AssemblyScript: literals are real 64-bit integers.
    files: ["packages/core/wasm/**/*.ts"],
    rules: { "no-loss-of-precision": "off" },
  },
  Object.keys(MAY_IMPORT).map((name) => ({
    files: [`packages/${name}/**`],
    rules: importRule(name),
  })),
  {
    files: ["packages/core/src/**"],
    ignores: ["packages/core/src/**/node{,-*}.ts", "packages/core/src/storage/local/**"],
    rules: importRule("core", [
      { group: ["node:*"], message: "Core runs in browsers too: Node code belongs in a node.ts." },
    ]),
  },
  {
    files: ["packages/plot/src/**"],
    rules: importRule("plot", [{ group: ["node:*"], message: "Plot runs in browsers too." }]),
  },
  {
    files: ["packages/observable/src/client.ts", "packages/observable/src/client/**"],
    rules: importRule("observable", [
      {
        group: ["node:*", "@tsfile-js/sql", "@tsfile-js/formats"],
        message: "The client entry runs in browsers.",
      },
    ]),
  },
);
