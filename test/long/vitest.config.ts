import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/long/*.test.ts"],
    globalSetup: ["test/support/scratch-cache.ts"],
    fileParallelism: false,
    testTimeout: 3_600_000,
  },
});
