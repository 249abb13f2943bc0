import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const SOURCES = fileURLToPath(new URL("src/", import.meta.url));

export default defineConfig({
  // The tests run the sources, while the manifest maps these names into dist.
  resolve: {
    alias: [
      { find: "#platform", replacement: `${SOURCES}platform/node.ts` },
      { find: "#pipelines", replacement: `${SOURCES}read/aggregate/node.ts` },
      { find: /^#storage\/(.+)/, replacement: `${SOURCES}storage/$1/node.ts` },
    ],
  },
  test: { testTimeout: 60_000 },
});
