import type { Prompt } from "../model/book.js";
import { type Composition, type Fragment, fragmentIdFor } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Details, warning } from "../model/diagnostic.js";
import type { TraceWarning } from "../model/rendered.js";
import { namesValue, type Template } from "../model/template.js";
import { quoteForShell } from "../model/wording.js";
import type { Miss } from "./cascade.js";

function note(code: string, message: string, details: Details, { hole = true } = {}): TraceWarning {
  // A spread takes longer, and this runs while rendering.
  return Object.assign(warning(code, message, details), { hole });
}

/** Something that is likely a slip, although nothing is missing. `--strict` lets it pass. */
export function remark(code: string, message: string, details: Details): TraceWarning {
  return note(code, message, details, { hole: false });
}

export function describeNull(variable: string, text: string, file: string, line: number): TraceWarning {
  return remark("null-value", `\`${variable}\` is null, and prints as ${text === "" ? "nothing" : `\`${text}\``}.`, {
    file,
    line,
    fix: 'In YAML, a key with nothing after it is null. Give it a value, or "" for none.',
  });
}

export function describeMiss({ kind, id, rule }: Miss, file: string): TraceWarning {
  const place = { file, line: rule.line };
  if (kind === "forbid") {
    // A guard with nothing to stop is doing its job, so this is no hole.
    return note("forbid-absent", `\`${id}\` is forbidden, and was not in the list.`, place, { hole: false });
  }
  const fix = "Check the id, and whether an earlier rule replaces it.";
  if (kind === "replace") return note("replace-absent", `\`${id}\` is not in the list to replace.`, { ...place, fix });
  return note("after-absent", `\`${id}\` is not in the list, so the addition went to the end.`, { ...place, fix });
}

export function listGateHoles(prompt: Prompt): TraceWarning[] {
  const all = [prompt, ...(prompt.stepPrompts ?? [])].flatMap(({ gateHoles = [] }) => gateHoles);
  return all.map((each) => ({ ...each, hole: true }));
}

/** Where an id is named: in the prompt's file, or else as a child. */
export function findMention(prompt: Composition, id: string, parent?: Fragment): Details {
  return parent?.children?.includes(id)
    ? { file: parent.file, line: parent.lines?.children }
    : { file: prompt.file, line: own(prompt.mentions, id) };
}

export function adviseOnMissing(id: string): string {
  return /\.md$/i.test(id)
    ? `Leave \`.md\` out of the id, which names fragments/${id}.`
    : `Correct the id, or create fragments/${id}.md.`;
}

export function describeMissingFragment(prompt: Composition, id: string, parent?: Fragment): TraceWarning {
  const missing = fragmentIdFor(prompt, id);
  return note("missing-fragment", `There is no fragment \`${missing}\`, so it is left out.`, {
    ...findMention(prompt, id, parent),
    fix: adviseOnMissing(missing),
  });
}

export function describeMissingVariable(variable: string, file: string, line: number): TraceWarning {
  return note("missing-variable", `\`${variable}\` has no value, so it is left blank.`, {
    file,
    line,
    fix: `Set it in the fixture, or pass --ctx ${quoteForShell(`${variable}=VALUE`)}.`,
  });
}

export function describeOpaque(source: string, { file, nodes }: Template, line: number): TraceWarning {
  // It is said once for the whole text.
  const start = { file, line: nodes[0]?.line };
  if (!namesValue(source))
    return note("not-followed", "What stands between « and » is up to the code, which is not run.", start);
  return note("missing-variable", `\`${source}\` has no value, so its name stands in for it.`, {
    file,
    line,
    fix: `Set it in the fixture, or pass --ctx ${quoteForShell(`${source}=VALUE`)}.`,
  });
}
