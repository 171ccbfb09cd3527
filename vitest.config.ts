import { defineConfig } from "vitest/config";

export default defineConfig({
  // Vite would pick the ES module build, a second copy beside the one that Node gives to Yoga.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/postgres.ts"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
