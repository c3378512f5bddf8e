import { fail, warning } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import { rulesOf } from "../model/syntaxes.js";
import type { Template } from "../model/template.js";
import { count } from "../model/wording.js";
import type { Job } from "../render/job.js";
import { failTooLarge } from "../render/join.js";
import { openStream, type Random, seedOf } from "../render/random.js";
import { placeholderFor } from "../render/template.js";

/** Handling this many characters counts as one step. */
const CHARACTERS_PER_STEP = 64;

/** Where a running template is, how much work it may still do, and what it has to report. */
export abstract class Budget {
  readonly job: Job;
  /** Whether its syntax has Jinja's scoping. */
  readonly isLexical: boolean;
  template: Template;
  line = 1;
  #random?: Random;

  constructor(job: Job, template: Template) {
    this.job = job;
    this.isLexical = rulesOf(template.dialect).isLexical;
    this.template = template;
  }

  fail(code: string, message: string, fix: string): never {
    return fail(code, message, { file: this.template.file, line: this.line, fix });
  }

  spend(steps: number): void {
    const { meter } = this.job.options;
    // Neither a negative size nor NaN may buy steps back.
    const cost = Math.max(steps, 0) || 0;
    this.job.steps += cost;
    if (meter) meter.steps += cost;
    if (this.job.steps <= LIMITS.templateSteps && (meter?.steps ?? 0) <= LIMITS.spaceSteps) return;
    const what =
      this.job.steps > LIMITS.templateSteps
        ? count(LIMITS.templateSteps, "step")
        : `${count(LIMITS.spaceSteps, "step")} over its variants`;
    this.fail(
      "template-limit",
      `The template takes more than ${what}.`,
      "Loop over less, or prepare the data outside the template.",
    );
  }

  /** Pays for a string before it is built. */
  reserve(characters: number): void {
    if (characters > LIMITS.outputCharacters) failTooLarge(this.template.file, this.line);
    this.spend(characters / CHARACTERS_PER_STEP);
  }

  /** A key of the context. */
  abstract input(name: string): unknown;

  /** Notes a hole. A case that nobody wrote has its placeholders in plain sight, and needs no warning of them. */
  warn(code: string, message: string, fix: string): void {
    const details = { file: this.template.file, line: this.line, fix };
    this.spend(20);
    if (!this.job.options.placeholders) this.job.warnings.push({ ...warning(code, message, details), hole: true });
  }

  /** What stands for a result that only the application can give. `call` is how it is written. */
  hole(call: string, reason: string, fix = ""): unknown {
    const given = this.input(call);
    if (given !== undefined) return given;
    const advice = `To give its result, set the key ${JSON.stringify(call)} in a fixture.`;
    this.warn("unknown-call", `\`${call}\` ${reason}, so a placeholder stands for it.`, `${fix} ${advice}`.trim());
    return placeholderFor(call);
  }

  get random(): Random {
    this.#random ??= openStream(seedOf(this.job.context), "template");
    return this.#random;
  }
}
