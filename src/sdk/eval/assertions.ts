import { own, unique } from "../../core/model/collections.js";
import { isRecord, toSortedJson } from "../../core/model/context.js";
import { shorten } from "../../core/model/wording.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { testPattern } from "../../core/render/patterns.js";
import type { Outcome } from "../run/stage.js";
import { findAtPath, findMisfit, readJson } from "./json.js";
import { isWrittenIn } from "./language.js";
import type { Assertion } from "./trial.js";

/** What a run gave besides its text. */
type Extras = Pick<Outcome, "output" | "toolCalls">;

const isSame = (a: unknown, b: unknown): boolean => a !== undefined && toSortedJson(a) === toSortedJson(b);

/** False, or a few words on what was found, if it fails. */
function check(assertion: Assertion, reply: string, { output, toolCalls = [] }: Extras): boolean | string {
  const ignoreCase = "ignoreCase" in assertion && assertion.ignoreCase;
  // By way of capitals, so that ß meets SS, and each sigma the others.
  const fold = (text: string): string => (ignoreCase ? text.normalize("NFC").toUpperCase() : text);
  const has = (text: string): boolean => fold(reply).includes(fold(text));
  switch (assertion.type) {
    case "contains":
    case "not-contains":
      return has(assertion.value) === (assertion.type === "contains");
    case "contains-any":
      return (assertion.values ?? []).some(has);
    case "contains-all": {
      const missing = (assertion.values ?? []).filter((text) => !has(text));
      return missing.length === 0 || `it lacks ${missing.join(", ")}`;
    }
    case "equals":
      return fold(reply.trim()) === fold(assertion.value.trim());
    case "matches":
    case "not-matches": {
      const flags = unique([...(assertion.flags ?? ""), ...(ignoreCase ? "i" : "")]).join("");
      return testPattern(assertion.pattern, reply, flags) === (assertion.type === "matches");
    }
    case "json-valid":
      return parseJsonOr(reply, undefined) !== undefined;
    case "json-schema":
    case "json-path": {
      const json = output ?? readJson(reply);
      if (json === undefined) return "the reply is no JSON";
      if (assertion.type === "json-schema") return findMisfit(assertion.schema, json) ?? true;
      const found = findAtPath(json, assertion.path);
      if (found === undefined) return "nothing is there";
      return (
        assertion.value === undefined || isSame(found, assertion.value) || `it is ${shorten(JSON.stringify(found), 80)}`
      );
    }
    case "tool-called": {
      const wanted = Object.entries(assertion.arguments ?? {});
      return toolCalls.some(
        ({ name, input }) =>
          name === assertion.name && wanted.every(([key, value]) => isRecord(input) && isSame(own(input, key), value)),
      );
    }
    case "max-length":
      return [...reply].length <= assertion.max;
    case "language":
      return isWrittenIn(assertion.lang, reply);
    case "rubric":
      throw new Error("A rubric is for the judge.");
  }
}

function describe({ type, ...fields }: Assertion): string {
  const shown = Object.entries(fields).filter(
    ([key, value]) => value !== undefined && key !== "schema" && key !== "ignoreCase",
  );
  const spell = (value: unknown): string =>
    typeof value === "string" && type !== "json-path" ? value : JSON.stringify(value);
  return [type, ...shown.map(([key, value]) => (key === "path" ? value : spell(value)))].join(" ");
}

/** Those that fail, each as a few words. Rubrics are left to the judge. */
export function listFailures(assertions: readonly Assertion[], reply: string, extras: Extras = {}): string[] {
  return assertions.flatMap((assertion) => {
    const result = assertion.type === "rubric" || check(assertion, reply, extras);
    return result === true ? [] : describe(assertion) + (result ? `: ${result}` : "");
  });
}

export function listRubrics(assertions: readonly Assertion[]): string[] {
  return assertions.flatMap((each) => (each.type === "rubric" ? each.value : []));
}
