// Where the changed prose of a file goes when we have no parser for it, or none that could read it.
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { dirName } from "../../formats/common/paths.js";
import { findReasonInCall } from "../../formats/source-code/evidence/names.js";
import {
  dealsWithModel,
  findReasonInPath,
  isBundle,
  isInModelFolder,
  isInPromptFolder,
} from "../../formats/source-code/evidence/places.js";
import { aside, POSSIBLE, type Verdict } from "../../formats/source-code/evidence/verdict.js";
import { findReasonInText } from "../../formats/source-code/evidence/wording.js";
import type { Unparsed } from "../../formats/source-code/parse.js";
import { countCues, isTranslation, opensWithRole, TEMPLATE_FILE } from "../../formats/sources/discovery/signs.js";

const AGENT_FILE =
  /(?:^|\/)(?:(?:AGENTS|CLAUDE|GEMINI|SKILL|copilot-instructions)\.md$|\.(?:claude|cursor|agents|gemini|codex|roo|clinerules|windsurf)\/|\.(?:cursor|cline|windsurf)rules$)/;
const DOCS = /\.(?:mdx?|mdc|markdown|rst|adoc|te?xt|tex|org)$|(?:^|\/)[A-Z_-]+$/;
const FOR_READERS =
  /(?:^|\/)(?:docs?|documentation|website|blog|\.changeset|\.github)\/|(?:^|\/)(?:readme|changelog|changes|contributing|licen[sc]e|notice|security|release)[^/]*$/i;
const PAGE = /\.(?:html?|s?css|less|vue|svelte|astro|xaml|razor|cshtml|storyboard|xib|po|pot|strings|resx|arb)$/i;
const SETTINGS =
  /\.(?:jsonc?|json5|ya?ml|toml|xml|ini|cfg|conf|properties|env|plist|csv|tsv|gradle|\w+proj|sln|proto|graphql|prisma|tf|nix|mod|patch|diff)$|(?:^|\/)\.[^/]*$|(?:^|\/)(?:\w*\.?Dockerfile|Makefile|Justfile|CODEOWNERS)[^/]*$/i;
const SCRIPT = /\.(?:sh|bash|zsh|fish|ps1|bat|cmd)$|(?:^|\/)[^./]+$/i;

/** `SYSTEM_PROMPT=`, `"instructions":`, or the wording of a prompt. */
const hasSign = (text: string): boolean =>
  /(?:prompt|instructions?|system.?message)["']?\s*[:=]/i.test(text) || opensWithRole(text) || countCues(text) > 1;

export interface FileJudge {
  /** Set if the file is code, in which only what stands in a string is prose. */
  isCode: boolean;
  judge(lines: string): Verdict;
}

function judgeCode(lines: string): Verdict {
  const callee = /^\s*(?:(?:await|try!?|return)\s+)?([\w.:]+)(?:\(| +["'-])/.exec(lines)?.[1]?.split(/[.:]+/) ?? [];
  const reason = lines.includes("\n") ? undefined : findReasonInCall(callee);
  if (/^\s*throw\b/.test(lines) && !lines.includes("\n")) return aside("an exception");
  return reason ? aside(reason) : POSSIBLE;
}

/** `isLoaded` says that code which deals with a model reads the file. */
export function judgeFile(path: string, text: string, isLoaded: boolean): FileJudge {
  const all = (verdict: Verdict): FileJudge => ({ isCode: false, judge: () => verdict });
  const unlessSigned = (verdict: Verdict): FileJudge => ({
    isCode: false,
    judge: (lines) => (hasSign(lines) ? POSSIBLE : verdict),
  });
  const reason = findReasonInPath(path);
  if (reason || isBundle(text)) return all(aside(reason ?? "generated or vendored"));
  if (isLoaded) return all(POSSIBLE);
  if (AGENT_FILE.test(path)) return all(aside("a coding agent's instructions"));
  const isNear = (isInModelFolder(path) || isInPromptFolder(path)) && !FOR_READERS.test(path);
  const isNearFolder = isInModelFolder(`${dirName(path)}/`) || isInPromptFolder(path);
  if (DOCS.test(path) || path.endsWith(".ipynb"))
    return all(
      !FOR_READERS.test(path) &&
        !path.endsWith(".ipynb") &&
        (isNearFolder || opensWithRole(text) || countCues(text.slice(0, 10_000)) > 1)
        ? POSSIBLE
        : aside("docs"),
    );
  if (/\.sql$/i.test(path)) return all(aside("SQL"));
  if (PAGE.test(path) || isTranslation(path))
    return isTranslation(path) ? all(aside("a page")) : unlessSigned(aside("a page"));
  if (SETTINGS.test(path))
    return isNear && /(?<!package)\.(?:json[c5]?|ya?ml|xml)$/.test(path)
      ? all(POSSIBLE)
      : unlessSigned(aside("settings"));
  if (TEMPLATE_FILE.test(path))
    return isNear ? all(POSSIBLE) : unlessSigned(aside(findReasonInText(text) ?? "far from any model"));
  if (SCRIPT.test(path))
    return {
      isCode: true,
      judge: (lines) =>
        hasSign(lines) || (isNear && dealsWithModel("", text)) ? judgeCode(lines) : aside("the terminal"),
    };
  return { isCode: true, judge: judgeCode };
}

const UNREAD: Record<string, string> = {
  "bad-encoding": "is not in UTF-8",
  "file-too-large": "is too large",
  "merge-conflict": "has a merge conflict",
};

export const describeUnread = ({ code, line = 1 }: Diagnostic): Unparsed => ({
  reason: UNREAD[code] ?? "cannot be read",
  line,
});
