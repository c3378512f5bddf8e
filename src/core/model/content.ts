import type { Composition, Condition, Fragment, Prompt, Registry } from "./book.js";
import { own, sortBy } from "./collections.js";
import { toSortedJson } from "./context.js";
import type { Example, Wording } from "./sections.js";
import { rewriteReferences, type Template } from "./template.js";
import { traitsOf } from "./traits.js";

// What decides a prompt's output, without names, paths, lines, comments or labels. Hashes of this are in users' commit
// messages, so a new field must be left out while it is unset.

export function cascadeContent({ base, order, rules }: Composition): object {
  const steps = rules.map(({ line, when, ...action }) => ({
    ...action,
    when: whenContent(when),
  }));
  return { base, order, rules: steps };
}

/** An include counts by what it leads to, and not by how the path is spelt. */
function templateContent({ source, dialect, literal, links }: Template): object {
  const linkOf = (target: string): string =>
    String(["include", "ref", "file"].map((kind) => own(links, `${kind}:${target}`)));
  const flags = Object.entries({ ...dialect, literal }).flatMap(([flag, value]) =>
    value === true ? flag : value || [],
  );
  return {
    source: literal
      ? source
      : rewriteReferences(source, (target) => (/\d/.test(linkOf(target)) ? linkOf(target) : target), dialect),
    flags: flags.sort(),
  };
}

function wordingContent({ body, templates }: Wording): object {
  if (!templates) return { body };
  // A computed name picks a file by what it is called.
  return {
    templates: templates.map(templateContent),
    names: templates[0]?.computed && templates.map(({ links }) => links),
  };
}

function whenContent(when: readonly Condition[]): unknown[] {
  return sortBy(when, ({ key }) => key).map(({ key, values }) => [key, values.toSorted()]);
}

function fragmentContent(fragment: Fragment): object {
  const { role, title, children, when, requires, summary, visibility, tools, examples } = fragment;
  const unplace = ({ file, line, ...rest }: Example): object => rest;
  return {
    role,
    continues: fragment.continues,
    ...wordingContent(fragment),
    title,
    children,
    when: when && whenContent(when),
    requires: requires?.toSorted(),
    summary: summary && wordingContent(summary),
    visibility,
    tools: tools?.map((tool) => ({ ...unplace(tool), examples: tool.examples.map(unplace) })),
    examples: examples?.map(unplace),
  };
}

/** Only what a tag changes counts, so seeding one makes no new version. */
function tagsContent({ tags = [] }: Prompt): object | undefined {
  const applied = tags.flatMap(({ name, entries }) =>
    entries
      .filter(({ applies }) => applies)
      .map(({ kind, target, text }) => [`${name} ${kind} ${target}`, text.trim()]),
  );
  return applied.length > 0 ? Object.fromEntries(applied) : undefined;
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
  const { version, gates, scripts, generation, policy } = prompt;
  const params = prompt.params?.length
    ? sortBy(prompt.params, ({ name }) => name).map(({ file, line, description, message, ...rest }) => rest)
    : undefined;
  const common = {
    version,
    params,
    steps: prompt.steps?.map(({ line, ...step }, at) => [
      step,
      prompt.stepPrompts?.[at] && describeContent(prompt.stepPrompts[at]),
    ]),
    gates,
    scripts,
    generation,
    policy,
  };
  switch (prompt.kind) {
    case "composition":
      return { ...common, ...cascadeContent(prompt), output: prompt.output?.schema };
    case "registry":
      return { ...common, ...registryContent(prompt) };
    case "document":
      return {
        ...common,
        omit: prompt.omit,
        bag: prompt.bag,
        turns: prompt.turns,
        extras: prompt.extras && JSON.stringify(prompt.extras),
        parts: prompt.parts.map((part) => [part.id, fragmentContent(part)]),
      };
    case "code":
      return { version, samples: prompt.samples.map(({ label, context, output }) => ({ label, context, output })) };
  }
}

/** Equal for two prompts that render alike in every context and declare the same version. */
export function describeContent(prompt: Prompt): string {
  const fragments = Object.entries(traitsOf(prompt).choices);
  const texts = Object.fromEntries(fragments.map(([id, fragment]) => [id, fragmentContent(fragment)]));
  return toSortedJson({ ...ownContent(prompt), fragments: texts, tags: tagsContent(prompt) });
}
