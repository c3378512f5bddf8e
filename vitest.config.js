import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Workers mostly wait for the binary, so none needs a core held back for it.
    maxWorkers: "100%",
    // This only ends a hang. Speed is measured in bench/.
    testTimeout: 180_000,
  },
});
