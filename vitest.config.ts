import { defineConfig } from "vitest/config";

const project = (name: string, include: string[], testTimeout: number, globalSetup: string[] = []) => ({
  test: {
    name,
    include,
    testTimeout,
    globalSetup,
    hookTimeout: testTimeout,
    expect: { poll: { timeout: 30_000, interval: 25 } },
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    coverage: {
      include: ["src/**/*.ts"],
      reporter: [["text", { skipFull: true, maxCols: 120 }]],
    },
    projects: [
      project("default", ["test/*.test.ts", "test/!(system|install|package)/**/*.test.ts"], 180_000),
      project("system", ["test/system/*.test.ts"], 600_000),
      project("install", ["test/install/*.test.ts"], 2_400_000),
      project("package", ["test/package/*.test.ts"], 1_800_000, ["test/package/build.ts"]),
    ],
  },
});
