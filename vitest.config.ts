import { defineConfig } from "vitest/config";

export default defineConfig({
  // Vite would pick the ES module build, a second copy beside the one that Node gives to Yoga.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/postgres.ts"],
    setupFiles: ["test/support/each-file.ts"],
    isolate: false,
    // Vitest would leave one of two cores idle, and these tests mostly wait for other processes.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
