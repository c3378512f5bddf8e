import { own, remember } from "../../model/collections.js";
import type { Details } from "../../model/diagnostic.js";
import { warning } from "../../model/diagnostic.js";
import { LIMITS } from "../../model/limits.js";
import type { Item, Section, Text } from "../../model/registry.js";
import type { Draw } from "../../model/rendered.js";
import { didYouMean, listSome } from "../../model/wording.js";
import type { Job } from "../job.js";
import { failTooLarge, type Piece, trimPieces } from "../join.js";
import { openStream, type Random, seedOf, shuffle } from "../random.js";
import { placeholderFor } from "../template.js";
import { joinPieces, type Result } from "./blocks.js";
import { bareName, isOn, keyOf, readState, readVariable } from "./state.js";

/** What one piece of text weighs against the limit, beyond its characters. */
const PIECE_WEIGHT = 64;

/** What the readers of one render share. */
export interface Reading {
  job: Job;
  file: string;
  draws: Draw[];
  weight: number;
}

/** One section in one render: what is picked of it, and how its items read. */
export class SectionReader {
  readonly section: Section;
  readonly picked: Item[];
  /** Whether `picked` is a pick-one result. */
  readonly single: boolean;
  readonly #reading: Reading;
  readonly #streams = new Map<string, Random>();

  constructor(section: Section, reading: Reading) {
    this.section = section;
    this.#reading = reading;
    const isRandom = isOn(reading.job.context, "section_random", section);
    this.single = section.pickOne || isRandom;
    const { items } = section;
    this.picked = isRandom
      ? this.#draw("section_random", items.length, 1).flatMap((at) => items[at] ?? [])
      : this.#pick();
  }

  #draw(field: string, among: number, amount: number): number[] {
    const { name: section } = this.section;
    const random = remember(this.#streams, field, () =>
      openStream(seedOf(this.#reading.job.context), `${section}\0${field}`),
    );
    const drawn = shuffle([...Array(among).keys()], random).slice(0, amount);
    this.#reading.draws.push({ section, field, drawn });
    return drawn;
  }

  #pick(): Item[] {
    const { job, file } = this.#reading;
    const { items, name, line } = this.section;
    const given = readState(job.context, "selections", this.section);
    const wanted = (Array.isArray(given) === this.single ? [] : [given ?? []].flat()).map(String);
    if (wanted.length === 0 && [given ?? []].flat().some(Boolean) && !job.options.lenient) {
      const [shape, fix] = this.single ? ["one item", "Give one id."] : ["a list of items", "Put the id in a list."];
      const message = `The selection of \`${name}\` has no effect, since it takes ${shape}.`;
      job.warnings.push({ ...warning("unknown-state", message, { file, line, fix }), hole: true });
    }
    const keys = items.flatMap((item) => keyOf(item) ?? []);
    for (const key of job.options.lenient ? [] : wanted.filter((each) => each !== "" && !keys.includes(each))) {
      const fix = didYouMean(key, keys) ?? `It has: ${listSome(keys) || "none"}.`;
      job.warnings.push({
        ...warning("unknown-item", `\`${name}\` has no item \`${key}\`.`, { file, line, fix }),
        hole: true,
      });
    }
    const found = items.filter((item) => wanted.some((key) => key === keyOf(item)));
    return this.single ? (found.length > 0 ? found : items).slice(0, 1) : found;
  }

  #charge(weight: number, line: number): void {
    this.#reading.weight += weight + PIECE_WEIGHT;
    if (this.#reading.weight > LIMITS.outputCharacters) failTooLarge(this.#reading.file, line);
  }

  /** One pass, so that a value is never searched for variables. */
  fill(source: Text, item: Item, lookUp = (name: string) => this.#valueOf(name)): Piece[] {
    const { job, file } = this.#reading;
    job.options.visit?.(source);
    const place = {
      file: source.file ?? file,
      line: source.line,
      flat: true,
      fragment: `${this.section.name}/${keyOf(item) ?? this.section.items.indexOf(item)}`,
    };
    return source.text.split(/\{([^{}]+)\}/).map((part, at) => {
      const value = at % 2 ? lookUp(part) : undefined;
      if (at % 2 && value === undefined) this.#noteUndeclared(part, place);
      this.#charge((value ?? part).length, source.line);
      return value === undefined
        ? { ...place, text: at % 2 ? `{${part}}` : part }
        : { ...place, text: value, variable: part };
    });
  }

  /** Other braces are text, such as JSON. */
  #noteUndeclared(name: string, { file, line }: Details): void {
    const { context, warnings } = this.#reading.job;
    if (readVariable(context, this.section, name) === undefined) return;
    const message = `\`{${name}}\` is sent as it stands, although \`${name}\` has a value.`;
    const fix = `Add "${name}" to the \`template_vars\` of \`${this.section.name}\`.`;
    warnings.push({ ...warning("unfilled-variable", message, { file, line, fix }), hole: true });
  }

  #valueOf(name: string): string | undefined {
    const { context, options } = this.#reading.job;
    const declared = this.section.variables.find((variable) => bareName(variable) === name);
    if (declared === undefined) return undefined;
    return readVariable(context, this.section, declared) ?? (options.placeholders ? placeholderFor(name) : "");
  }

  #applyMode(field: string, entries: Text[]): Text[] {
    const [mode, argument = ""] = String(
      readState(this.#reading.job.context, "array_modes", this.section, field),
    ).split(":");
    const number = /^\s*[+-]?\d+\s*$/.test(argument) ? Number(argument) : 0;
    this.#charge(entries.length, this.section.line);
    if (mode === "none") return [];
    if (mode !== "index" && mode !== "random") return entries;
    const places = mode === "index" ? [number] : this.#draw(field, entries.length, Math.max(number, 1));
    return places.flatMap((at) => entries[at] ?? []);
  }

  #withFragments(item: Item, text: Text | undefined): Piece[] {
    const { context } = this.#reading.job;
    this.#charge(item.fragments.length, item.line);
    const kept = item.fragments.filter(
      ({ variable }) => !variable || readVariable(context, this.section, variable)?.trim(),
    );
    const parts = [...(text ? [text] : []), ...kept].map((each) => this.fill(each, item));
    return trimPieces(
      joinPieces(
        parts.filter((part) => trimPieces(part, true).length > 0),
        " ",
      ),
      true,
    );
  }

  read(item: Item | undefined, field: string): Result | undefined {
    if (!item) return undefined;
    const value = own(item.fields, field) ?? undefined;
    if (Array.isArray(value)) {
      const entries = this.#applyMode(field, value).map((entry) => this.fill(entry, item));
      if (entries.length === 0) return undefined;
      return {
        entries,
        heading: field === "items" || field === "examples" ? item.heading && this.fill(item.heading, item) : undefined,
      };
    }
    const pieces =
      field === "text" && item.fragments.length > 0
        ? this.#withFragments(item, value)
        : value && this.fill(value, item);
    return pieces?.some(({ text }) => text !== "") ? { pieces } : undefined;
  }

  readScale(): Result | undefined {
    const [item] = this.picked;
    if (!item || !this.single) return undefined;
    const { context } = this.#reading.job;
    const slider = Math.trunc(Number(readState(context, "sliders", this.section) ?? 5));
    const value = isOn(context, "slider_random", this.section)
      ? (this.#draw("slider", 10, 1)[0] ?? 0) + 1
      : Number.isNaN(slider)
        ? 5
        : slider;
    const written = own(item.fields, "scale_emotion");
    const emotion = written && !Array.isArray(written) ? written : undefined;
    if (emotion) this.#reading.job.options.visit?.(emotion);
    const usual = own({ positive: "excited", negative: "annoyed" }, item.id ?? "") ?? item.id ?? "feeling";
    const template = this.section.scale ?? {
      text: "On a scale of 1-10, intensity is {value} on {emotion}.",
      line: this.section.line,
    };
    return {
      pieces: this.fill(template, item, (name) => own({ value: String(value), emotion: emotion?.text ?? usual }, name)),
    };
  }
}
