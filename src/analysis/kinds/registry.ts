import type { Registry } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { isRecord } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import type { Section, Text } from "../../core/model/registry.js";
import { isOn, keyOf, parseToken, primaryField } from "../../core/render/registry/state.js";
import { placeholderFor } from "../../core/render/template.js";
import type { Candidates } from "../space/candidates.js";
import { toCandidates } from "../space/candidates.js";
import type { Target } from "../targets/target.js";
import { normalize } from "../targets/target.js";
import type { Kind, Mark, Written } from "./kind.js";

const NOT_TEXT = [
  "id",
  "name",
  "fragments",
  "include_sections",
  "runtime_variables",
  "required",
  "pre_context",
  "pre_context:",
];

/** A list is overridden whole, an entry a line. */
function registryTargets({ sections, file }: Registry): Target[] {
  return sections.flatMap((section, s) =>
    section.items.flatMap((item, i) =>
      Object.entries(item.fields).flatMap(([field, value]): Target[] => {
        const [texts, isList] = [[value ?? []].flat(), Array.isArray(value)];
        if (!texts[0] || NOT_TEXT.includes(field) || (isList && texts.some(({ text }) => text.includes("\n"))))
          return [];
        const id = `${section.name}/${keyOf(item) ?? i}`;
        const parse = (text: string): string | string[] =>
          isList ? text.split("\n").filter((line) => line.trim()) : text;
        const patch: Target["patch"] = (wording) => {
          const toText = (text: string): Text => ({ text, file: wording.file, line: wording.line });
          const parsed = parse(wording.body);
          return [
            {
              at: ["sections", s, "items", i, "fields", field],
              value: Array.isArray(parsed) ? parsed.map(toText) : toText(parsed),
            },
          ];
        };
        const text = normalize(texts.map((each) => each.text).join("\n"));
        return [
          {
            kind: "body",
            name: `${id}/${field}`,
            id,
            text,
            file,
            line: texts[0].line,
            keys: [section.name, "items", i, field],
            parse,
            patch,
          },
        ];
      }),
    ),
  );
}

function candidatesForSection(section: Section): [string, Candidates][] {
  const { name, items, pickOne, saved, defaults } = section;
  const keys = items.flatMap((item) => keyOf(item) ?? []);
  const asList = (key: string): unknown => (/,|^[\s[]|\s$/.test(key) ? [key] : key);
  const selection = pickOne
    ? toCandidates(keys, keys.find((key) => key === saved.selections) ?? keys[0])
    : toCandidates([...keys.map(asList), "[]"], (Array.isArray(saved.selections) && saved.selections.join()) || "[]");
  const modes = Object.entries(isRecord(saved.array_modes) ? saved.array_modes : {});
  const conditions = items.flatMap(({ fragments }) => fragments.flatMap(({ variable }) => variable ?? []));
  return [
    [`selections.${name}`, selection],
    ...(isOn({}, "section_random", section)
      ? [[`section_random.${name}`, toCandidates([false], true)] as [string, Candidates]]
      : []),
    // Only with all of a pool in view does an edit show in an entry that the seed did not draw.
    ...modes.map(([field, mode]): [string, Candidates] => [
      `array_modes.${name}.${field}`,
      toCandidates(["all"], mode),
    ]),
    ...conditions
      .filter((variable) => !own(defaults, variable))
      .map((variable): [string, Candidates] => [variable, toCandidates([placeholderFor(variable)])]),
  ];
}

function candidatesForState({ routes, sections }: Registry): [string, Candidates][] {
  return [[SPECIAL.route, toCandidates(Object.keys(routes))], ...sections.flatMap(candidatesForSection)];
}

/** Every text of an item that some token could ask for. */
function listMarks({ order = [], routes, sections }: Registry): Mark[] {
  const tokens = [order, ...Object.values(routes).map((route) => route.order ?? [])]
    .flat()
    .map(({ text }) => parseToken(sections, text));
  return sections.flatMap((section) => {
    const named = tokens.flatMap((token) => (token.section === section ? (token.field ?? []) : []));
    const wanted = new Set([primaryField(section), "items", ...named]);
    return section.items.flatMap((item, at) => {
      const label = `${section.name}/${keyOf(item) ?? at}`;
      const fields = [
        ...Object.entries(item.fields).filter(([field]) => wanted.has(field)),
        ["fragments", item.fragments] as const,
      ];
      return fields.flatMap(([field, texts]) =>
        [texts ?? []].flat().map((text): Mark => [text, field === primaryField(section) ? label : `${label}.${field}`]),
      );
    });
  });
}

function listWritten({ sections, file }: Registry): Written[] {
  const texts = sections.flatMap(({ items }) =>
    items.flatMap(({ fields, fragments }) => Object.values({ ...fields, fragments }).flat()),
  );
  return texts.flatMap((each) => (each ? { body: each.text, file, line: each.line, flat: true } : []));
}

export function registry(prompt: Registry): Kind {
  return {
    listTexts: () => [],
    listWritten: () => listWritten(prompt),
    listTargets: () => registryTargets(prompt),
    listCandidates: () => candidatesForState(prompt),
    listMarks: () => listMarks(prompt),
    weigh: () => JSON.stringify(prompt.sections).length,
  };
}
