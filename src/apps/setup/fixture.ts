import { stringify } from "yaml";
import { standInsOf } from "../../core/logic/inputs.js";
import type { Prompt, Settings } from "../../core/model/book.js";
import { isVerbatim, localName } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { fail, findNew, isError, PromptbookError, refuse } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import type { Param } from "../../core/model/params.js";
import { SPECIAL } from "../../core/model/params.js";
import { rootOf } from "../../core/model/template.js";
import { conditionsOf, traitsOf } from "../../core/model/traits.js";
import { tryCase } from "../../core/render/cases.js";
import { placeholderFor } from "../../core/render/template.js";
import { variablesOf } from "../../core/render/usage.js";
import { placeInBook } from "../../formats/book/layout.js";
import { joinPath, pathBelow } from "../../formats/common/paths.js";
import { attachmentsFolder } from "../../formats/sources/layout.js";
import { openOverlay } from "../../repo/files/overlay.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";
import { snapshotFolder } from "../../review/snapshot/paths.js";

/** Where a new fixture of a prompt goes. Those of an application's own prompts stay out of its package. */
export function placeFixture(settings: Settings, prompt: Prompt, name: string): string {
  if (!/^[\p{L}\p{N}][\p{L}\p{N} _-]{0,59}$/u.test(name))
    fail("bad-name", `\`${name}\` cannot name a fixture.`, {
      fix: "Use up to 60 letters, digits, spaces, `-` and `_`.",
    });
  if (isVerbatim(prompt)) return `${snapshotFolder(attachmentsFolder(settings, "fixtures"), prompt.name)}/${name}.yaml`;
  const { promptsDir } = settings;
  const home = traitsOf(prompt).hasRules ? placeInBook(pathBelow(promptsDir, prompt.file))?.bookDir : undefined;
  return joinPath(joinPath(promptsDir, home ?? "."), `fixtures/${name}.yaml`);
}

export function spellFixture(prompt: Prompt, given: Context): string {
  const {
    [SPECIAL.tag]: tag,
    [SPECIAL.route]: route,
    [SPECIAL.seed]: seed,
    [SPECIAL.scripts]: scripts,
    ...context
  } = given;
  const fixture = { prompt: localName(prompt), tag, route, seed, scripts, context };
  return stringify(fixture, { lineWidth: 0, aliasDuplicateObjects: false });
}

function fillParam({ name, type, default: usual, enum: choices, min, max }: Param): unknown {
  if (usual !== undefined) return usual;
  if (type === "array") return [choices?.[0] ?? placeholderFor(`${name}[0]`)];
  const number = min ?? Math.min(1, max ?? 1);
  const byType = { string: placeholderFor(name), integer: number, float: number, boolean: true, object: {}, json: {} };
  return choices?.[0] ?? byType[type];
}

/** A value for everything that a prompt reads, of the shape that its use or its declaration shows. */
function draftContext(prompt: Prompt): Context {
  const pairs = [
    ...variablesOf(prompt).map((name) => [rootOf(name), placeholderFor(name)]),
    ...conditionsOf(prompt).map(({ key, values }) => [key, values[0]]),
    ...Object.entries(standInsOf(prompt, true)),
    ...(prompt.params ?? []).map((param) => [param.name, fillParam(param)]),
  ];
  return Object.fromEntries(pairs);
}

export interface NewFixture {
  prompt: string;
  name: string;
  file: string;
  context: Context;
  /** Why it does not render until it is filled in. */
  warnings: Diagnostic[];
}

/** Writes a fixture to fill in. Never overwrites. */
export async function writeFixture(project: Project, query: string, name: string): Promise<NewFixture> {
  const { source, book } = await project.loadState(await project.open());
  const prompt = findPrompt(requirePrompts(book), toQuery(project, query));
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  const [file, context] = [placeFixture(book.settings, prompt, name), draftContext(prompt)];
  const clash = prompt.fixtures.find((each) => each.name.toLowerCase() === name.normalize("NFC").toLowerCase());
  if (clash || exists(project.root, file))
    refuse("exists", `There is a fixture \`${name}\` already.`, {
      file: clash?.file ?? file,
      fix: "Give another with --name.",
    });
  const text = spellFixture(prompt, context);
  const after = await project.read(openOverlay(source, new Map([[file, text]])));
  const errors = findNew(book.diagnostics, after.diagnostics).filter(isError);
  if (errors.length > 0) throw new PromptbookError(errors);
  const saved = findPrompt(after, prompt.name);
  const item =
    saved.fixtures.find((each) => each.file === file) ??
    fail("cannot-save", "The fixture would not be found there.", { file, fix: "Check whether git ignores it." });
  writeFile(project.root, file, text);
  const warnings = (tryCase(saved, item).errors ?? []).map((each) => ({ ...each, severity: "warning" as const }));
  return { prompt: prompt.name, name: item.name, file, context, warnings };
}
