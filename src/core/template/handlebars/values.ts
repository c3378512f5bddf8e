import { isRecord } from "../../model/context.js";
import { LIMITS } from "../../model/limits.js";
import { describeTrap } from "../../model/rendered.js";
import { unspell } from "../../model/spelled.js";
import { need } from "../../render/job.js";
import { nameInPlaceholder } from "../../render/template.js";
import { Values } from "../nunjucks/values.js";

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#x27;",
  "`": "&#x60;",
  "=": "&#x3D;",
};

/** How Handlebars prints, tests and goes over a value. Mustache does each as Python's `chevron` does. */
export abstract class HandlebarsValues extends Values {
  get #isMustache(): boolean {
    return this.template.dialect.flavor === "mustache";
  }

  /** Notes that the engine does what the author hardly means. The output is complete, so it is no hole. */
  trap(message: string, fix: string): void {
    this.spend(20);
    this.job.warnings.push(describeTrap(message, { file: this.template.file, line: this.line, fix }));
  }

  #printAsPython(value: unknown): string {
    if (!this.truthy(value) && typeof unspell(value) === "object") return "";
    // The other machine has a budget of its own.
    this.json(value);
    const python = need(this.job.engines, "python")({ ...this.job, context: { value } }, this.template);
    return python.text(python.input("value"));
  }

  override text(value: unknown, depth = 0): string {
    if (value === undefined || value === null) return "";
    if (this.#isMustache && typeof value !== "string") return this.#printAsPython(value);
    if (typeof unspell(value) !== "object") return super.text(value);
    if (!Array.isArray(value)) {
      this.trap("An object is sent as `[object Object]`.", "Print its members, or pass it as text.");
      return "[object Object]";
    }
    if (depth > LIMITS.nesting) this.fail("template-limit", "A value nests too deeply.", "Flatten it.");
    this.spend(value.length);
    return this.join(
      value.map((item) => this.text(item, depth + 1)),
      ",",
    );
  }

  escape(value: unknown): string {
    const text = this.text(value);
    const pattern = this.#isMustache ? /[&<>"]/g : /[&<>"'`=]/g;
    if (text.search(pattern) < 0) return text;
    this.reserve(text.length * 6);
    const setting = this.#isMustache ? "" : " If the application compiles with `noEscape`, set that in `sources`.";
    this.trap("A value is sent with HTML escapes, such as `&quot;`.", `Write it in three braces.${setting}`);
    return text.replace(pattern, (character) => ENTITIES[character] as string);
  }

  recase(value: unknown, change: (text: string) => string): string {
    const text = this.text(value);
    this.reserve(text.length * 3);
    return nameInPlaceholder(text) ? text : change(text);
  }

  override truthy(value: unknown): boolean {
    if (Array.isArray(value)) return value.length > 0;
    return this.#isMustache && isRecord(value) ? this.list(value).length > 0 : Boolean(unspell(value));
  }

  /** The contexts that `{{#value}}` renders its body in. */
  section(value: unknown, current: unknown): readonly unknown[] {
    if (unspell(value) === true) return [current];
    if (!this.#isMustache) return Array.isArray(value) ? value : (unspell(value) ?? false) === false ? [] : [value];
    return (Array.isArray(value) ? this.list(value) : [value]).filter((item) => this.truthy(item));
  }
}
