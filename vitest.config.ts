import { defineConfig } from "vitest/config";

const project = (name: string, include: string[], testTimeout: number) => ({
  test: { name, include, testTimeout, hookTimeout: testTimeout, expect: { poll: { timeout: 30_000, interval: 25 } } },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("default", ["test/*.test.ts", "test/!(system|install)/**/*.test.ts"], 180_000),
      project("system", ["test/system/*.test.ts"], 600_000),
      project("install", ["test/install/*.test.ts"], 2_400_000),
    ],
  },
});
