import { existsSync, readFileSync } from "node:fs";
import { isAbsolute, posix } from "node:path";
import { stringify } from "yaml";
import { type Diagnostic, fail, warning } from "../../core/model/diagnostic.js";
import { quoteForShell } from "../../core/model/wording.js";
import { pathBelow } from "../../formats/common/paths.js";
import type { Repository } from "../../repo/git/repository.js";
import { PACKAGE, readTemplate } from "../../repo/package.js";
import { findInstallation, type Installation } from "./package-manager.js";

const ACTION = /^[\w-]+\/[\w.-]+(?:\/[\w.-]+)*@\w[\w./-]*$/;
/** No account on GitHub can have this name, so a workflow that is left as it is runs nobody's code. */
const PLACEHOLDER = "REPLACE_WITH_OWNER/REPOSITORY@COMMIT";

export interface Workflow {
  /** From the top of the repository. */
  file: string;
  text: string;
  warnings: Diagnostic[];
}

/** What follows the checkout. */
interface Steps {
  steps: object[];
  warnings: Diagnostic[];
}

/** So that a folder's name cannot be an expression for GitHub to evaluate. */
function asText(text: string): string {
  return text.replaceAll("${{", () => "${{ '${{' }}");
}

/** The repository and commit that this copy was built from, if the build found them on GitHub. */
function readOrigin(): string | undefined {
  const file = new URL("dist/origin.txt", PACKAGE);
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}

function planAction(prefix: string, action = readOrigin()): Steps {
  if (action !== undefined && !ACTION.test(action))
    fail("bad-usage", `\`${action}\` does not name an action.`, {
      fix: "Write OWNER/REPOSITORY@COMMIT, for the GitHub repository that holds promptbook.",
    });
  const unknown = warning(
    "not-a-dependency",
    "The workflow cannot run yet: it is not known where on GitHub promptbook is.",
    {
      fix: `Replace ${PLACEHOLDER} with the GitHub repository that you got promptbook from, or your copy of it, and a commit or tag.`,
    },
  );
  return {
    steps: [{ uses: action ?? PLACEHOLDER, with: prefix === "." ? undefined : { dir: asText(prefix) } }],
    warnings: action === undefined ? [unknown] : [],
  };
}

/** A tarball or a clone that is on this machine only. */
function checkSpec({ home, spec }: Installation): Diagnostic[] {
  const path = spec.replace(/^(?:file|link|portal|git\+file):/, "");
  if (!isAbsolute(path) && !path.startsWith("~/") && !posix.join(home, path).startsWith("../")) return [];
  const message = `git-promptbook is installed from ${path}, which is outside the repository, so the workflow will not find it.`;
  return [
    warning("local-dependency", message, { fix: "Commit the tarball and install it from there, or use a git URL." }),
  ];
}

function runIn(folder: string, command: string): string {
  return asText(folder === "." ? command : `cd ${quoteForShell(`./${folder}`)} && ${command}`);
}

/** The project's own promptbook, so that CI runs the version that its developers do. */
function planOwn(prefix: string, own: Installation): Steps {
  const { manager, install, root, home, bin } = own;
  const [start, program] = bin ? [".", quoteForShell(`./${bin}`)] : [home, "yarn run git-promptbook"];
  const dir = pathBelow(start, prefix);
  const steps = [
    { uses: "actions/setup-node@v7", with: { "node-version": 24, "package-manager-cache": false } },
    ...(manager === "bun" ? [{ uses: "oven-sh/setup-bun@v2" }] : []),
    { name: "Install promptbook", run: runIn(root, install) },
    {
      name: "Check the prompts, and report what changes",
      run: runIn(start, `${program} github${dir === "." ? "" : ` --dir ${quoteForShell(`./${dir}`)}`}`),
      env: { GITHUB_TOKEN: "${{ github.token }}" },
    },
  ];
  return { steps, warnings: checkSpec(own) };
}

/** `action` names promptbook's GitHub action, which is then used even if the project has its own promptbook. */
export function planWorkflow(repository: Repository, action?: string): Workflow {
  const { prefix } = repository;
  const own = action === undefined ? findInstallation(repository) : undefined;
  const { steps, warnings } = own ? planOwn(prefix, own) : planAction(prefix, action);
  const file = `.github/workflows/promptbook${prefix === "." ? "" : `-${prefix.replace(/[^\w-]+/g, "-")}`}.yml`;
  const text = readTemplate("workflow.yml") + stringify(steps, { lineWidth: 0 }).replace(/^(?=.)/gm, " ".repeat(6));
  return { file, text, warnings: warnings.map((item) => ({ ...item, file })) };
}
