// What programs rely on, read in the same way from a release and from this build.
import { spawnSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const load = (root, file) => import(pathToFileURL(join(root, file)).href);

/** Such as `./run run`. The entry for vitest loads only inside a test, so it is just its path. */
export async function listExports(root) {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const files = Object.entries(exports).flatMap(([entry, { default: file }]) => {
    if (!file || entry === "./vitest") return [];
    const [, folder, start] = /^(.*)\/(.*)\*/.exec(file) ?? [];
    if (!folder) return [[entry, file]];
    const names = readdirSync(join(root, folder)).filter((name) => name.startsWith(start) && name.endsWith(".js"));
    return names.map((name) => [entry.replace("*", name.slice(start.length, -3)), `${folder}/${name}`]);
  });
  const names = files.map(async ([entry, file]) =>
    Object.keys(await load(root, file)).map((name) => `${entry} ${name}`),
  );
  const schemas = readdirSync(join(root, "schemas")).map((name) => `./schemas/${name}`);
  return [...Object.keys(exports), ...schemas, ...(await Promise.all(names)).flat()];
}

/** For each command, each way to write a flag, such as `-m=`, `--staged` and `--format=html`. */
export async function listFlags(root) {
  const { commands } = (await load(root, "bin/load.js")).default;
  const spell = ([name, { char, aliases = [], type, options = [""] }]) =>
    [`--${name}`, ...aliases.map((alias) => `--${alias}`), ...(char ? [`-${char}`] : [])].flatMap((flag) =>
      type === "boolean" ? flag : options.map((option) => `${flag}=${option}`),
    );
  return Object.fromEntries(
    Object.entries(commands).map(([id, { baseFlags, flags }]) => [
      id,
      Object.entries({ ...baseFlags, ...flags })
        .flatMap(spell)
        .join(" "),
    ]),
  );
}

/** The path and the type of each value, such as `.prompts[].name:string`. */
export function listFields(value, path = "") {
  if (Array.isArray(value))
    return value.length > 0 ? [...new Set(value.flatMap((item) => listFields(item, `${path}[]`)))] : [];
  if (value === null || typeof value !== "object") return [`${path}:${value === null ? "null" : typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => listFields(item, `${path}.${key}`));
}

const READING = [
  "ls",
  "resolve reply --fixture tagged --explain",
  "resolve support --fixture two --as anthropic",
  "resolve plan_menu --placeholders",
  "resolve guide",
  "resolve nothing",
  "coverage",
  "log support --patch",
  "blame reply --fixture plain",
  "descriptor support",
  "annotations list",
  "override status",
  "bundle --out bundle.mjs --check",
  "rollback support --to HEAD~4 --dry-run",
];
const AFTER_AN_EDIT = [
  "diff --stat",
  "lint",
  "snapshot --check",
  "commit -m Edit --dry-run",
  "snapshot --update",
  "override set reply terse --text Brief.",
];

/** Runs each command with `--json` in the recorded project, which it edits. */
export function runCommands(bin, cwd) {
  const run = (line) => {
    const { status, stdout } = spawnSync(process.execPath, [bin, ...line.split(" "), "--json"], {
      cwd,
      encoding: "utf8",
    });
    return [line, { code: status, json: JSON.parse(stdout) }];
  };
  const before = READING.map(run);
  appendFileSync(join(cwd, "prompts/fragments/terse.md"), "Sign as ${agent}.\n");
  appendFileSync(join(cwd, "prompts/fragments/unused.md"), "Unused.\n");
  return Object.fromEntries([...before, ...AFTER_AN_EDIT.map(run)]);
}
