import { configDefaults, defineConfig } from "vitest/config";

/** `npm run test:quick`: the tests that start no program, and a few files that try the binary. */
const QUICK = {
  setupFiles: ["test/support/quick.ts"],
  provide: {
    whole: ["test/apps/resolve.test.ts", "test/review/diff.test.ts", "test/review/snapshot.test.ts"],
  },
  // These try thousands of cases, or start their programs before any test.
  exclude: [...configDefaults.exclude, "test/{properties,corpus,project,apps/viewer}/**"],
  // Loading the sources anew for each file would take longer than the tests.
  isolate: false,
};

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.ts"],
    // Workers mostly wait for the binary, so none needs a core held back for it.
    maxWorkers: "100%",
    // This only ends a hang. Speed is measured in bench/.
    testTimeout: 180_000,
    ...(mode === "quick" && QUICK),
  },
}));
