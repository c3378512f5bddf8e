import type { Composition, Fragment, Prompt, Registry } from "./book.js";
import { own, sortBy } from "./collections.js";
import { toSortedJson } from "./context.js";
import { rewriteReferences, type Template } from "./template.js";

// What decides a prompt's output, without names, paths, lines, comments or labels. Hashes of this are in users' commit
// messages, so a new field must be left out while it is unset.

export function cascadeContent({ base, order, rules }: Composition): object {
  const steps = rules.map(({ line, when, ...action }) => ({
    ...action,
    when: sortBy(when, ({ key }) => key).map(({ key, values }) => [key, values.toSorted()]),
  }));
  return { base, order, rules: steps };
}

/** An include counts by what it leads to, and not by how the path is spelt. */
function templateContent({ source, dialect, literal, links }: Template): object {
  const linkOf = (target: string): string =>
    String(["include", "ref", "file"].map((kind) => own(links, `${kind}:${target}`)));
  const flags = Object.entries({ ...dialect, literal }).flatMap(([flag, isOn]) => (isOn ? flag : []));
  return {
    source: literal
      ? source
      : rewriteReferences(source, (target) => (/\d/.test(linkOf(target)) ? linkOf(target) : target)),
    flags: flags.sort(),
  };
}

function fragmentContent({ role, body, templates }: Fragment): object {
  return templates ? { role, templates: templates.map(templateContent) } : { role, body };
}

function registryContent({ order, routes, sections, generation, policy }: Registry): object {
  const isPlace = (key: string, value: unknown): boolean => key === "line" && typeof value === "number";
  const text = JSON.stringify({ order, routes, sections, generation, policy }, (key, value) =>
    isPlace(key, value) ? undefined : value,
  );
  return JSON.parse(text);
}

export function sameFragment(a: Fragment | undefined, b: Fragment | undefined): boolean {
  return a && b ? toSortedJson(fragmentContent(a)) === toSortedJson(fragmentContent(b)) : a === b;
}

/** What the prompt's own file contributes. */
export function ownContent(prompt: Prompt): object {
  const { version, gates, scripts } = prompt;
  const params = prompt.params?.length
    ? sortBy(prompt.params, ({ name }) => name).map(({ file, line, description, message, ...rest }) => rest)
    : undefined;
  const common = { version, params, steps: prompt.steps?.map(({ line, ...step }) => step), gates, scripts };
  if (prompt.kind === "composition") return { ...common, ...cascadeContent(prompt) };
  if (prompt.kind === "registry") return { ...common, ...registryContent(prompt) };
  if (prompt.kind === "document") {
    return {
      ...common,
      omit: prompt.omit,
      bag: prompt.bag,
      parts: prompt.parts.map((part) => [part.id, fragmentContent(part)]),
    };
  }
  return { version, samples: prompt.samples.map(({ label, context, output }) => ({ label, context, output })) };
}

/** Equal for two prompts that render alike in every context and declare the same version. */
export function describeContent(prompt: Prompt): string {
  const fragments = prompt.kind === "composition" ? Object.entries(prompt.fragments) : [];
  const texts = Object.fromEntries(fragments.map(([id, fragment]) => [id, fragmentContent(fragment)]));
  return toSortedJson({ ...ownContent(prompt), fragments: texts });
}
