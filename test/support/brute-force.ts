import { render } from "../../src/core/render/engines.js";

const SETTINGS = {
  promptsDir: ".",
  snapshotsDir: "__snapshots__",
  generatedCases: true,
  expect: [],
  lint: { severity: {}, banned: [] },
};

export function toBook(prompt): any {
  const fragments = Object.values(prompt.fragments);
  const sources = { [prompt.file]: JSON.stringify(prompt) };
  return { settings: SETTINGS, prompts: [{ ...prompt, files: [prompt.file] }], fragments, sources, diagnostics: [] };
}

/** Every combination of the values that some conditions name, and of leaving each key unset. */
export function listContexts(conditions) {
  const keys = [...new Set<string>(conditions.map(({ key }) => key))];
  return keys.reduce(
    (contexts, key) => {
      const values = new Set(conditions.filter((each) => each.key === key).flatMap((each) => each.values));
      return contexts.flatMap((context) => [context, ...[...values].map((value) => ({ ...context, [key]: value }))]);
    },
    [{}],
  );
}

export const conditionsOf = (...prompts) =>
  prompts.flatMap(({ rules = [], fragments = {} }) => [
    ...rules.flatMap(({ when }) => when),
    ...Object.values<any>(fragments).flatMap(({ id, when = [], requires = [], visibility }) => [
      ...when,
      ...requires.map((key) => ({ key, values: [`«${key}»`] })),
      ...(visibility ? [{ key: `@open.${id}`, values: [true] }] : []),
    ]),
  ]);
export const textOf = (prompt, context) => JSON.stringify(render(prompt, context, { placeholders: true }).messages);
export const orderOf = (prompt, context) => render(prompt, context).trace.finalOrder;
export const withoutRule = (prompt, rule) => ({ ...prompt, rules: prompt.rules.filter((each) => each !== rule) });
