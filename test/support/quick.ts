// Sets up `npm run test:quick`. Most of the suite's time goes to starting programs, so a test that does is skipped as it starts one.
// That needs no list, and holds for the tests that are added later.
import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { beforeEach, inject } from "vitest";

const STARTERS = ["spawn", "spawnSync", "execFile", "execFileSync", "exec", "execSync", "fork"];
/** This runs again for each file that a worker takes, and must patch only once. */
const KEY = Symbol.for("promptbook.quick");
globalThis[KEY] ??= { isPatched: false, skip: undefined };
const state = globalThis[KEY];

// The library asks git about any folder that it reads, and that is quick. Making a repository is not.
const isQuick = (command, args) => command === "git" && !["init", "clone"].some((each) => args?.includes(each));

if (!state.isPatched) {
  for (const name of STARTERS) {
    const start = childProcess[name];
    childProcess[name] = new Proxy(start, {
      apply(_, self, args) {
        if (!isQuick(args[0], args[1])) state.skip?.("starts a program");
        return Reflect.apply(start, self, args);
      },
    });
  }
  syncBuiltinESMExports();
  state.isPatched = true;
}

beforeEach(({ task, skip }) => {
  state.skip = inject("whole").some((file) => task.file.filepath.endsWith(file)) ? undefined : skip;
  return () => {
    state.skip = undefined;
  };
});
