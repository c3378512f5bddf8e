import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { makeRunner, TOKEN } from "./github.js";
import { ROOT, TestProject } from "./project.js";

export const WORKFLOW = ".github/workflows/promptbook.yml";

/** The files of this checkout as it stands now, with nothing installed or built. */
export function readCheckout() {
  const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = new TestProject(ROOT).git("-c", "safe.directory=*", ...listing).split("\0");
  const present = files.filter((file) => file !== "" && existsSync(join(ROOT, file)));
  return Object.fromEntries(present.map((file) => [file, readFileSync(join(ROOT, file))]));
}

/** Runs a script as a runner's `shell: bash` does. */
export function bash(project, script, env = {}): Promise<any> {
  // npm passes its own settings on to scripts, and they describe this checkout.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/.test(name));
  const options = {
    cwd: project.dir,
    env: { ...Object.fromEntries(inherited), npm_config_prefer_offline: "true", ...env },
  };
  return new Promise((resolve) => {
    execFile("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", script], options, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ).stdin.end();
  });
}

/** Fills in the expressions that our workflows and action use, and refuses any other. */
function evaluate(text, inputs) {
  return String(text).replace(/\$\{\{ (.*?) \}\}/g, (_, name) => {
    const value = { "github.token": TOKEN, "'${{'": "${{", ...inputs }[name];
    if (value === undefined) throw new Error(`The expression ${name} is not known.`);
    return value;
  });
}

function evaluateAll(values: object = {}, inputs = {}) {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, evaluate(value, inputs)]));
}

/** The steps of a job, with those of our action in its place, and without those of other people's actions. */
function listSteps(steps, actionPath) {
  return steps.flatMap((step) => {
    if (step.run) return { script: evaluate(step.run, {}), env: evaluateAll(step.env) };
    if (/^(?:actions|oven-sh)\//.test(step.uses)) return [];
    const action = parse(readFileSync(join(actionPath, "action.yml"), "utf8"));
    const inputs = Object.fromEntries(
      Object.entries<any>(action.inputs).map(([name, input]) => [`inputs.${name}`, step.with?.[name] ?? input.default]),
    );
    return action.runs.steps
      .filter(({ run }) => run)
      .map(({ run, env }) => ({
        script: run,
        env: { ...evaluateAll(env, evaluateAll(inputs)), GITHUB_ACTION_PATH: actionPath },
      }));
  });
}

/** Runs a job in a checkout, up to the first step that fails. */
export async function runSteps(project, github, steps, { actionPath = ROOT, env: more = {} } = {}) {
  const { runner, env } = makeRunner(github);
  const shared = { ...env, CI: "true", GITHUB_WORKSPACE: project.dir, GITHUB_OUTPUT: runner.path("output"), ...more };
  let log = "";
  let code = 0;
  for (const step of listSteps(steps, actionPath)) {
    const result = await bash(project, step.script, { ...shared, ...step.env });
    log += result.stdout + result.stderr;
    code = result.code;
    if (code !== 0) break;
  }
  return { code, log, summary: runner.read("summary") };
}

export function readSteps(project, file = WORKFLOW) {
  return parse(project.read(file)).jobs.review.steps;
}
