import { defineConfig } from "vitest/config";

// The tests load dist/, because DuckDB's worker thread can run only built files.
export default defineConfig({
  test: { testTimeout: 60_000, server: { deps: { external: [/\/packages\/\w+\/dist\//] } } },
});
