import { hash } from "node:crypto";
import { quoteForShell, reveal } from "../../core/model/wording.js";
import { stepsTo } from "../../repo/files/source.js";

/** In the repository's own config, since a hook file may be tracked, and must then hold no path of this machine. */
export const CONFIG_KEYS = { node: "promptbook.node", bin: "promptbook.bin" };

const SHEBANG = "#!/bin/sh\n";
const START = "# >>> promptbook checks ";
const END = "# <<< promptbook\n";

/** Where a hook that we cannot add lines to is moved, and the script that then runs it. */
export const FORMER_HOOK = "pre-commit-before-promptbook";
export const FORWARDER = `${SHEBANG}former="$(dirname -- "$0")/${FORMER_HOOK}"\n[ ! -x "$former" ] || exec "$former" "$@"\n`;

function startOf(prefix: string): string {
  return `${START}${reveal(prefix)}\n`;
}

/** Under Yarn Plug'n'Play, a package is in an archive that only Yarn's loader can find and read. */
const FIND_IN_ARCHIVE =
  'require.resolve("git-promptbook/package.json", { paths: process.argv.slice(1).map((p) => path.resolve(p)) })';

/**
 * Runs the project's own promptbook, else the one that installed the hook. It never downloads one. The check has to be last,
 * after any formatter, but the user's lines may end in `exit` or `exec`. So ours are first, and run the script once more.
 */
function writeBlock(prefix: string, rerun: string): string {
  const quote = (path: string): string => quoteForShell(path.startsWith("-") ? `./${path}` : path);
  const folder = quote(prefix);
  const folders = [".", ...stepsTo(prefix)].reverse().map(quote).join(" ");
  // Each book's block has its own, and the hook of a repository that this one's tests create is not taken for a rerun.
  const guard = `promptbook_${hash("sha1", prefix).slice(0, 8)}`;
  const gone = `promptbook: ${prefix}/ is gone, so no prompts were checked. If the book has moved, run \`promptbook hook install\` in its new folder.`;
  return `${startOf(prefix)}if [ "\${${guard}-}" != "$PWD" ]; then
  # The rest of this script runs first, since it may change what is staged.
  ${guard}="$PWD" ${rerun} "$@" || exit $?
  if [ ! -d ${folder} ]; then
    [ -n "$(git ls-files -- ${folder})" ] || echo ${quoteForShell(gone)} >&2
    exit 0
  fi
  set -- hook run --dir ${folder}
  node=$(git config --local ${CONFIG_KEYS.node}) && [ -x "$node" ] || node=node
  for dir in ${folders}; do
    bin="$dir/node_modules/git-promptbook/bin/run.js" pnp="./$dir/.pnp.cjs"
    [ ! -f "$bin" ] || exec "$node" -- "$bin" "$@"
    [ -f "$pnp" ] && bin=$("$node" -r "$pnp" -p '${FIND_IN_ARCHIVE}' ${folders} 2>/dev/null) &&
      exec "$node" -r "$pnp" -- "\${bin%package.json}bin/run.js" "$@"
  done
  bin=$(git config --local ${CONFIG_KEYS.bin}) && [ -f "$bin" ] && exec "$node" -- "$bin" "$@"
  ! command -v git-promptbook >/dev/null || exec git-promptbook "$@"
  echo "promptbook is not installed. Install git-promptbook, or skip the hooks once with --no-verify." >&2
  exit 1
fi
${END}`;
}

/** The folders that a script checks. */
export function listBlocks(text: string): string[] {
  const prefixes = text.split("\n").flatMap((line) => (line.startsWith(START) ? line.slice(START.length) : []));
  // Such a name is not spelt as it is on disk.
  return prefixes.filter((prefix) => !prefix.includes("<U+"));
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

/** Husky 8's loader runs the file again, so it stays above our lines. */
export function addBlock(text: string | undefined, prefix: string, isHusky: boolean): string {
  const rest = removeBlock(text ?? SHEBANG, prefix).replace(/^#!.*$(?!\n)/, "$&\n");
  const [head = ""] = /^(?:#!.*\n)?(?:\s*\. .*husky\.sh"?\n)?/.exec(rest) ?? [];
  // The script is run again in the way that it was started.
  const rerun = isHusky || head.includes("husky.sh") ? 'sh -e "$0"' : '"$0"';
  return head + writeBlock(prefix, rerun) + rest.slice(head.length);
}

export function isEmptyScript(text: string): boolean {
  return text === SHEBANG;
}
