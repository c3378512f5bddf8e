import type { Document, Prompt, Registry } from "../../core/model/book.js";
import { groupBy, remember } from "../../core/model/collections.js";
import type { Text } from "../../core/model/registry.js";
import { countNewlines, SEPARATOR } from "../../core/model/rendered.js";
import type { Wording } from "../../core/model/sections.js";
import { keyOf } from "../../core/render/registry/state.js";
import { setString } from "../../formats/sources/write.js";
import { findHeadings, isRoleHeading } from "../../formats/syntax/headings.js";
import { fragmentTargets, listPaths } from "./fragment-targets.js";
import { normalize, type Target } from "./target.js";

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

/** A document's source, cut at its role headings. */
function slice({ parts, omit }: Document): (Wording & { id: string })[] {
  let section = "body";
  return parts.flatMap((part) => {
    const headings = part.id === "body" ? findHeadings(part.body).filter(isRoleHeading) : [];
    return [undefined, ...headings].flatMap((heading, at) => {
      section = heading?.title.toLowerCase() ?? section;
      const text = part.body.slice(heading?.end, headings[at]?.start);
      const start = (heading?.end ?? 0) + text.length - text.trimStart().length;
      const id = part.id !== "body" ? part.id : section === "body" ? "user" : section;
      const isLeftOut = text.trim() === "" || (part.id === "body" && omit.includes(section));
      return isLeftOut
        ? []
        : { ...part, id, body: text.trim(), line: part.line + (part.flat ? 0 : countNewlines(part.body, 0, start)) };
    });
  });
}

function documentTargets(prompt: Document): Target[] {
  const slices = slice(prompt);
  return [...groupBy(slices, ({ id }) => id)].flatMap(([id, own]): Target[] => {
    const [first] = own;
    // Turns that alternate are structure, and a context file is data.
    const isOneTurn =
      id !== "user" ||
      !slices.slice(slices.indexOf(first), slices.indexOf(own.at(-1) ?? first)).some((each) => each.id === "assistant");
    if (
      !["system", "context", "user", "response"].includes(id) ||
      !isOneTurn ||
      own.some(({ templates }) => templates?.[0]?.literal)
    )
      return [];
    const { file, line, key } = first;
    const text = normalize(own.map(({ body }) => body).join(SEPARATOR));
    const patch: Target["patch"] = (value) => [{ at: ["replaced", id], value }];
    return [
      {
        kind: "body",
        name: id,
        id,
        text,
        file,
        line,
        wording: first,
        keys: key === undefined ? undefined : [key],
        scattered: own.length > 1,
        patch,
      },
    ];
  });
}

function messageTargets({ parts }: Document): Target[] {
  return parts
    .filter(({ overridable }) => overridable !== false)
    .map((part): Target => {
      const { id, body, file, line, keys } = part;
      // The blanks around it stay, since its overrides have none.
      const write = (source: string, text: string): string => {
        const value = body.trim() === "" ? text : body.replace(body.trim(), () => text);
        if (keys) return setString(source, file, keys, value) ?? source;
        // Front matter may stand before it.
        const start = source.lastIndexOf(body);
        return start < 0 ? source : source.slice(0, start) + value + source.slice(start + body.length);
      };
      const patch: Target["patch"] = (value) => [{ at: ["replaced", id], value }];
      return { kind: "body", name: id, id, text: normalize(body), file, line, wording: part, write, patch };
    });
}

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

const known = new WeakMap<Prompt, Target[]>();

/** All of a prompt's texts that have a name, also those that refuse overrides. */
export function listTexts(prompt: Prompt): Target[] {
  return remember(known, prompt, () => {
    if (prompt.kind === "document") return prompt.origin ? messageTargets(prompt) : documentTargets(prompt);
    if (prompt.kind === "registry") return registryTargets(prompt);
    if (prompt.kind === "code") return [];
    return [...listPaths(prompt)].flatMap(([id, path]) =>
      prompt.fragments[id] ? fragmentTargets(prompt.fragments[id], id, path) : [],
    );
  });
}

export function isOverridable(prompt: Prompt, { id }: Target): boolean {
  return prompt.kind !== "composition" || prompt.fragments[id]?.overridable !== false;
}

export function listTargets(prompt: Prompt): Target[] {
  return listTexts(prompt).filter((target) => isOverridable(prompt, target));
}
