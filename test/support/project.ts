import { execFile, spawn, spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/run.js");
export const CORPUS = process.env.PROMPTBOOK_CORPUS;

// Neither the git settings of whoever runs the tests, nor the CI that runs them, may change a result.
for (const name of Object.keys(process.env)) {
  if (/^(GIT_|GITHUB_|OPENAI_|ANTHROPIC_|PROMPTBOOK_MODEL$|CI$|NO_COLOR$|FORCE_COLOR$)/.test(name))
    delete process.env[name];
}
Object.assign(process.env, {
  GIT_CONFIG_GLOBAL: join(tmpdir(), "promptbook-no-such-config"),
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Test Author",
  GIT_AUTHOR_EMAIL: "author@example.com",
  GIT_COMMITTER_NAME: "Test Committer",
  GIT_COMMITTER_EMAIL: "committer@example.com",
});

// Node parses these certificates at each start, which doubles the time of a short command. Only a package manager needs them.
const OFFLINE = { NODE_EXTRA_CA_CERTS: undefined };

/** Two prompts that share `persona`, with three fixtures between them. */
export const BOOK = {
  "prompts/fragments/persona.md": "You work for ${company}. You are friendly and exact.\n",
  "prompts/fragments/warm.md": "Be warm.\n",
  "prompts/fragments/terse.md": "Keep it short.\n",
  "prompts/fragments/answer.md": "Answer the question.\n",
  "prompts/fragments/sort.md": "Pick a queue.\n",
  "prompts/rules/reply.yaml":
    "base: [persona, warm, answer]\nrules:\n  - when: { tone: terse }\n    replace: { warm: terse }\n",
  "prompts/rules/triage.yaml": "base: [persona, sort]\n",
  "prompts/fixtures/plain.yaml": "prompt: reply\ncontext: { company: Acme }\n",
  "prompts/fixtures/short.yaml": "prompt: reply\ncontext: { company: Globex, tone: terse }\n",
  "prompts/fixtures/ticket.json": '{ "prompt": "triage", "context": { "company": "Initech" } }\n',
};

export class TestProject {
  constructor(readonly dir) {}

  path(file) {
    return join(this.dir, file);
  }

  /** `null` deletes a file, and `{ link }` makes a symbolic link. */
  write(files) {
    for (const [file, content] of Object.entries<any>(files)) {
      if (content === null || typeof content.link === "string")
        rmSync(this.path(file), { force: true, recursive: true });
      if (content === null) continue;
      mkdirSync(dirname(this.path(file)), { recursive: true });
      if (typeof content.link === "string") symlinkSync(content.link, this.path(file));
      else writeFileSync(this.path(file), content);
    }
    return this;
  }

  copy(from, to = ".") {
    const entries = readdirSync(from, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const files = entries.map((entry) => join(entry.parentPath, entry.name));
    return this.write(Object.fromEntries(files.map((file) => [join(to, relative(from, file)), readFileSync(file)])));
  }

  read(file) {
    return readFileSync(this.path(file), "utf8");
  }

  edit(file, from, to) {
    const text = this.read(file);
    if (text.replace(from, () => to) === text) throw new Error(`${file} does not hold ${from}`);
    return this.write({ [file]: text.replace(from, () => to) });
  }

  /** Every file below a folder, with its content. */
  tree(folder = ".") {
    const entries = readdirSync(this.path(folder), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const files = entries.map((entry) => relative(this.dir, join(entry.parentPath, entry.name)).replaceAll("\\", "/"));
    return Object.fromEntries(
      files
        .filter((file) => !file.startsWith(".git/"))
        .sort()
        .map((file) => [file, this.read(file)]),
    );
  }

  exec(command, args, { cwd = ".", env = {}, input = "" } = {}) {
    const offline = (command === "git" || args[0] === BIN) && OFFLINE;
    const options = { cwd: this.path(cwd), env: { ...process.env, ...offline, ...env }, input, maxBuffer: 2 ** 28 };
    const { status, stdout, stderr, error } = spawnSync(command, args, { ...options, encoding: "utf8" });
    if (error && (error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    return { code: status, stdout, stderr };
  }

  /** Runs the real binary. A string is split at spaces. */
  run(args, options?) {
    return this.exec(process.execPath, [BIN, ...(typeof args === "string" ? args.split(" ") : args)], options);
  }

  /** For when the test itself must answer the binary, as a server. */
  runAsync(args, { env = {} } = {}): Promise<any> {
    return new Promise((resolve) => {
      const options = { cwd: this.dir, env: { ...process.env, ...OFFLINE, ...env } };
      execFile(process.execPath, [BIN, ...args], options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
    });
  }

  json(args, options?) {
    const { code, stdout } = this.run([...(typeof args === "string" ? args.split(" ") : args), "--json"], options);
    return { code, ...JSON.parse(stdout) };
  }

  /** Starts a process that stays up. `until` waits for output that has come since the last wait. */
  start(command, args) {
    const child = spawn(command, args, { cwd: this.dir, detached: true });
    const exited = new Promise((resolve) => child.on("close", resolve));
    let unread = "";
    let wake = () => {};
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        unread += chunk;
        wake();
      });
    }
    onTestFinished(() => void child.kill("SIGKILL"));
    const until = async (text) => {
      while (!unread.includes(text)) {
        const woken = new Promise((resolve) => (wake = () => resolve("output")));
        if ((await Promise.race([woken, exited])) !== "output" && !unread.includes(text)) {
          throw new Error(`It ended without printing ${text}:\n${unread}`);
        }
      }
      const seen = unread.slice(0, unread.indexOf(text) + text.length);
      unread = unread.slice(seen.length);
      return seen;
    };
    return { child, exited, until };
  }

  git(...args) {
    const { code, stdout, stderr } = this.exec("git", args);
    if (code !== 0) throw new Error(`git ${args.join(" ")}: ${stderr}`);
    return stdout.trimEnd();
  }

  /** Commits everything, and returns the commit. */
  commit(message = "Change") {
    this.git("add", "-A");
    this.git("commit", "-q", "--allow-empty", "-m", message);
    return this.git("rev-parse", "HEAD");
  }

  clone(...flags) {
    const copy = makeFolder();
    copy.git("clone", "-q", ...flags, `file://${this.dir}`, ".");
    return copy;
  }

  duplicate() {
    const copy = makeFolder();
    cpSync(this.dir, copy.dir, { recursive: true });
    return copy;
  }
}

/** A temporary folder, whose path has a space and an accent, that is removed when the test ends. */
export function makeFolder(files = {}, prefix = "promptbook é-") {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return new TestProject(dir).write(files);
}

/** A repository with these files in its first commit. */
export function makeRepo(files: object = BOOK) {
  const project = makeFolder(files);
  project.git("init", "-q", "-b", "main");
  project.commit("Start");
  return project;
}

export const names = (items) => items.map((item) => `${item.prompt}/${item.case}`);
export const occurrences = (text, part) => text.split(part).length - 1;
