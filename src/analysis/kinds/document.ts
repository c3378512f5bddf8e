import type { Document } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import { countNewlines, SEPARATOR } from "../../core/model/rendered.js";
import type { Wording } from "../../core/model/sections.js";
import { setString } from "../../formats/sources/write.js";
import { findHeadings, isRoleHeading } from "../../formats/syntax/headings.js";
import { textsOfDocument } from "../outline/texts.js";
import { candidatesForVariables } from "../space/candidates.js";
import type { Target } from "../targets/target.js";
import { normalize } from "../targets/target.js";
import { listBranches, listWritten, weighFragments } from "./fragments.js";
import type { Kind, Mark } from "./kind.js";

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

export function document(prompt: Document): Kind {
  return {
    listTexts: () => textsOfDocument(prompt),
    listWritten: () => listWritten(prompt),
    listTargets: () => (prompt.origin ? messageTargets(prompt) : documentTargets(prompt)),
    listCandidates: () => candidatesForVariables(prompt),
    listMarks: () => [
      ...listBranches(prompt),
      ...Object.entries(prompt.replaced ?? {}).map(([id, wording]): Mark => [wording, id]),
    ],
    weigh: () => weighFragments(prompt),
  };
}
