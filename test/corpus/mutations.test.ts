import { join } from "node:path";
import { expect, test } from "vitest";
import { abridgedOutlineOf } from "../../src/analysis/outline/outline.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { Project } from "../../src/repo/project.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { CORPUS, makeFolder } from "../support/project.js";
import { makeApplication, PROJECTS } from "../support/projects.js";
import { checkExamples } from "../support/verdicts.js";

// Set PROMPTBOOK_MUTANTS=all to try every mutant, and print the share that got an example.
const ALL = process.env.PROMPTBOOK_MUTANTS === "all";
const SAMPLE = 25;

/** A word in each branch, each number in a condition, and each filter dropped. */
function* listMutants(text) {
  const uncommented = text.replace(/\{#.*?#\}|\{%-?\s*raw.*?endraw\s*-?%\}/gs, (each) => " ".repeat(each.length));
  for (const { 0: tag, index } of uncommented.matchAll(/\{%.*?%\}|\{\{.*?\}\}/gs)) {
    const edit = (kind, at, length, fresh) => ({
      kind,
      at: index + at,
      text: text.slice(0, index + at) + fresh + text.slice(index + at + length),
    });
    const code = tag.replace(/"[^"]*"|'[^']*'/g, (each) => " ".repeat(each.length));
    if (/^\{%[-+]?\s*(?:if|elif|else|for)\b/.test(tag)) yield edit("word", tag.length, 0, "Mutated");
    if (/^\{%[-+]?\s*(?:if|elif)\b/.test(tag))
      for (const number of code.matchAll(/(?<![\w.])\d+(?![\w.])/g))
        yield edit("number", number.index, number[0].length, String(Number(number[0]) + 1));
    for (const filter of code.matchAll(/\s*\|\s*\w+(?:\([^()]*\))?(?![\w(])/g))
      yield edit("filter", filter.index, filter[0].length, "");
  }
}

/** A word in each branch, each role and number changed, and each partial indented. */
function* listMarkedMutants(text) {
  const edits = {
    word: [/(?<=\{\{~?(?:#(?:if|unless|each|with|case)|else)\b[^{}]*\}\})/g, () => "Mutated"],
    role: [/(?<=\{\{role ")\w+|^(?:system|user|assistant)(?=:$)/gm, (role) => (role === "user" ? "system" : "user")],
    number: [/(?<=^ +(?:temperature|max\w+): )\d+/gm, (number) => Number(number) + 1],
    indent: [/(?<=\S\n+)(?=\{\{> ?\w+\}\}\n)/g, () => "  "],
  } as const;
  for (const [kind, [pattern, change]] of Object.entries(edits))
    for (const { 0: found, index: at } of text.matchAll(pattern))
      yield { kind, at, text: text.slice(0, at) + change(found) + text.slice(at + found.length) };
}

function makeCorpus(folder, syntax?) {
  const settings = syntax ? { sources: [{ files: ["**/*.prompt", "**/*.prompty"], syntax }] } : {};
  return makeFolder({ "promptbook.json": JSON.stringify(settings) }).copy(join(CORPUS, folder), "prompts");
}

const SUBJECTS = {
  ...Object.fromEntries(PROJECTS.map((name) => [name, () => makeApplication(name)])),
  "the Dotprompt files": () => makeCorpus("dotprompt/real", "dotprompt"),
  "the Prompty files": () => makeCorpus("prompty/real", "prompty"),
  "the Prompd files in Handlebars": () => makeCorpus("prompd"),
};

test.skipIf(!CORPUS).each(Object.keys(SUBJECTS))(
  "no edit to a template of %s is missed",
  async (name) => {
    const project = new Project(SUBJECTS[name]().dir);
    project.onDiscovery = () => {};
    const { source, book } = await project.loadState(await project.open());
    const mutants = Object.entries(book.sources).flatMap(([file, text]) => {
      const own: any[] = book.prompts.filter((prompt) => prompt.file === file && prompt.errors.length === 0);
      const has = (syntax) => own.some(({ parts }) => parts[0]?.templates[0].dialect.syntax === syntax);
      const isMarked = has("handlebars") || own.some(({ turns }) => turns);
      return [...(has("jinja") ? listMutants(text) : []), ...(isMarked ? listMarkedMutants(text) : [])].map((each) => ({
        ...each,
        file,
      }));
    });
    const tally = { tried: 0, shown: 0, outside: 0 };
    for (const { file, text, at, kind } of mutants.filter(
      (_, place) => ALL || place % Math.ceil(mutants.length / SAMPLE) === 0,
    )) {
      const after = await project.read(openOverlay(source, new Map([[file, text]])));
      const pairs = book.prompts
        .map((prompt, place) => [prompt, after.prompts[place]])
        .filter(([prompt]) => prompt.files.includes(file));
      const sourcesOf = (prompt) =>
        JSON.stringify([prompt?.extras, prompt?.parts.map(({ templates }) => templates.map((each) => each.source))]);
      // It is in a comment of the file's own, or in a string that is no prompt.
      if (pairs.every(([old, fresh]) => sourcesOf(old) === sourcesOf(fresh))) {
        tally.outside++;
        continue;
      }
      const diff = compareBooks(book, after);
      const what = `${kind} at ${file}:${text.slice(0, at).split("\n").length}`;
      expect(diff.prompts, what).not.toEqual([]);
      if (diff.prompts.some(({ status }) => status === "broken")) continue;
      expect(
        pairs.some(([old, fresh]) => abridgedOutlineOf(old) !== abridgedOutlineOf(fresh)),
        what,
      ).toBe(true);
      checkExamples([book, after], diff);
      tally.tried++;
      if (diff.prompts.some(({ status }) => status === "changed")) tally.shown++;
    }
    expect(tally.tried > 0).toBe(mutants.length > 0);
    expect(book.prompts).not.toEqual([]);
    if (ALL) console.log(name, tally);
    expect(tally.shown).toBeGreaterThanOrEqual(tally.tried * 0.7);
  },
  600_000,
);
