// The places where an application's own engine would raise, found without rendering.

import type { Prompt } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { listComputed } from "../../core/model/computed.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { distinct, warning } from "../../core/model/diagnostic.js";
import type { LinkNode, Template } from "../../core/model/template.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { tour } from "./tour.js";

/** A place that names another template, or calls a macro. */
export interface Mention {
  name: string;
  file: string;
  line: number;
}

export interface Link extends Mention {
  /** The files that it leads to. With none, it is missing, unless the application's loader knows it. */
  targets: string[];
}

export interface Faults {
  /** Expressions that raise whenever they are reached. */
  raising: Diagnostic[];
  /** The includes, imports, parents and partials that have to be found. */
  links: Link[];
  /** The calls of plain names, and whether a template defines each. */
  calls: (Mention & { isDefined: boolean })[];
}

/** `ignore missing` prints nothing, and so does Mustache. A fixture can stand in for what the application has. */
function isRequired(node: LinkNode, name: string, { dialect }: Template, { fixtures }: Prompt): boolean {
  if ((node.type === "include" && node.optional) || dialect.flavor === "mustache") return false;
  return !fixtures.some(({ context }) => Object.hasOwn(context, `${node.type} ${JSON.stringify(name)}`));
}

function collect(prompt: Prompt): Faults {
  const faults: Faults = { raising: [], links: [], calls: [] };
  const wordings = fragmentsOf(prompt).flatMap((fragment) => [fragment, fragment.summary ?? []].flat());
  for (const { templates = [] } of wordings) {
    tour(templates, {
      link(node, template, { name, targets }) {
        if (!isRequired(node, name, template, prompt)) return;
        faults.links.push({ name, file: template.file, line: node.line, targets: targets.map(({ file }) => file) });
      },
      call: ({ name, line }, { file }, isDefined) => void faults.calls.push({ name, file, line, isDefined }),
      raise({ line }, { file, dialect }, message) {
        const fix =
          dialect.syntax === "python-format"
            ? "Write {{ and }} for braces that are text, or correct the format."
            : "Correct the expression. To join text and a number, use `~`.";
        faults.raising.push(
          warning("always-raises", `${message} Python raises here, whatever the inputs.`, { file, line, fix }),
        );
      },
    });
  }
  return { ...faults, raising: distinct(faults.raising) };
}

const found = new WeakMap<Prompt, Faults>();

export function findFaults(prompt: Prompt): Faults {
  return remember(found, prompt, () => collect(prompt));
}

/** False if no change can have broken it, whatever it was before. */
export function mayBeBroken(prompt: Prompt): boolean {
  const { raising, links, calls } = findFaults(prompt);
  return (
    raising.length > 0 ||
    listComputed(prompt).length > 0 ||
    links.some(({ targets }) => targets.length === 0) ||
    calls.some(({ isDefined }) => !isDefined)
  );
}

export function describeMissing({ name, file, line }: Mention): Diagnostic {
  const message = `There is no template \`${name}\`.`;
  const fix = "Correct the name, or put the file back. If it is in another folder, name that in `root`.";
  return warning("missing-template", message, { file, line, fix });
}
