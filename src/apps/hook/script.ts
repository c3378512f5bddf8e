import { quoteForShell, reveal } from "../../core/model/wording.js";
import { joinPath } from "../../formats/common/paths.js";
import { stepsTo } from "../../repo/files/source.js";

/** In the repository's own config, since a hook file may be tracked, and must then hold no path of this machine. */
export const CONFIG_KEYS = { node: "promptbook.node", bin: "promptbook.bin" };

const SHEBANG = "#!/bin/sh\n";
const END = "# <<< promptbook\n";

/** Where a hook that we cannot add lines to is moved, and the script that then runs it. */
export const FORMER_HOOK = "pre-commit-before-promptbook";
export const FORWARDER = `${SHEBANG}former="$(dirname -- "$0")/${FORMER_HOOK}"\n[ ! -x "$former" ] || exec "$former" "$@"\n`;

function startOf(prefix: string): string {
  return `# >>> promptbook checks ${reveal(prefix)}\n`;
}

/** Runs the project's own promptbook, else the one that installed the hook. It never downloads one. */
function writeBlock(prefix: string): string {
  const folder = quoteForShell(prefix.startsWith("-") ? `./${prefix}` : prefix);
  const own = [".", ...stepsTo(prefix)]
    .reverse()
    .map((step) => joinPath(step, "node_modules/git-promptbook/bin/run.js"));
  return `${startOf(prefix)}(
  [ -d ${folder} ] || exit 0
  node=$(git config --local ${CONFIG_KEYS.node}) && [ -x "$node" ] || node=node
  for bin in ${own.map(quoteForShell).join(" ")} "$(git config --local ${CONFIG_KEYS.bin})"; do
    [ ! -f "$bin" ] || exec "$node" -- "$bin" hook run --dir ${folder}
  done
  ! command -v git-promptbook >/dev/null || exec git-promptbook hook run --dir ${folder}
  echo "promptbook is not installed. Install git-promptbook, or skip the hooks once with --no-verify." >&2
  exit 1
) || exit $?
${END}`;
}

export function isShellScript(text: string): boolean {
  if (/[\0\r\uFFFD]/.test(text)) return false;
  return !text.startsWith("#!") || /^#!.*\b(?:sh|bash|dash|ksh|zsh)\b/.test(text);
}

export function removeBlock(text: string, prefix: string): string {
  const start = text.indexOf(startOf(prefix));
  const end = text.indexOf(END, start);
  return start < 0 || end < 0 ? text : text.slice(0, start) + text.slice(end + END.length);
}

/** Our lines go first, since the user's may end in `exit` or `exec`. Husky 8's loader runs the file again, so it stays above. */
export function addBlock(text: string | undefined, prefix: string): string {
  const rest = removeBlock(text ?? SHEBANG, prefix).replace(/^#!.*$(?!\n)/, "$&\n");
  const [head = ""] = /^(?:#!.*\n)?(?:\s*\. .*husky\.sh"?\n)?/.exec(rest) ?? [];
  return head + writeBlock(prefix) + rest.slice(head.length);
}

export function isEmptyScript(text: string): boolean {
  return text === SHEBANG;
}
