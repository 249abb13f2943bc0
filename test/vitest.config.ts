import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ["suites/**/*.test.ts"],
    testTimeout: 120_000,
    // Node itself loads the built packages, as it does for users.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
  },
});
