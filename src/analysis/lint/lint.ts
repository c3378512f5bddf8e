import type { Settings } from "../../core/model/book.js";
import { type Book, inputsOf, type Prompt } from "../../core/model/book.js";
import { CHECKS, type CheckCode } from "../../core/model/checks.js";
import { compareText, own, unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { distinct, isError } from "../../core/model/diagnostic.js";
import { casesOf, tryCase } from "../../core/render/cases.js";
import { tokenBudget } from "./budget.js";
import { cachePrefix } from "./cache.js";
import { caseHoles } from "./cases.js";
import { expectations } from "./expect.js";
import { faults } from "./faults.js";
import { type Finding, spellCommand } from "./finding.js";
import { nearMisses } from "./fixtures.js";
import { exampleBalance, languagePosition } from "./layout.js";
import { overrides } from "./overrides.js";
import { dangling, unused } from "./references.js";
import { deadRules, holes } from "./rules.js";
import { modelSettings } from "./settings.js";
import { declarations, pitfalls, variables } from "./templates.js";
import { bannedText, secrets } from "./text.js";
import { suspectValues } from "./values.js";

const ALL = [
  dangling,
  unused,
  deadRules,
  holes,
  caseHoles,
  variables,
  declarations,
  pitfalls,
  faults,
  modelSettings,
  overrides,
  nearMisses,
  suspectValues,
  bannedText,
  secrets,
  languagePosition,
  exampleBalance,
  tokenBudget,
  cachePrefix,
  expectations,
];

export interface LintOptions {
  /** Without this, the whole book. */
  prompts?: readonly Prompt[];
  /** With `prompts`, further files to look at. */
  files?: readonly string[];
  /** Skips the checks that can only warn. */
  errorsOnly?: boolean;
  /** Flags that the suggested commands need, such as `--dir`. */
  place?: readonly string[];
  onProgress?(done: number, total: number): void;
}

/** What the checks find. Files that do not load are the caller's to report. */
export function runChecks(
  book: Book,
  { prompts, files = [], errorsOnly, place = [], onProgress }: LintOptions = {},
): Finding[] {
  const severityOf = (code: CheckCode): Finding["severity"] | undefined => {
    const severity = book.settings.lint.severity[code] ?? CHECKS[code][0];
    return severity === "off" || (errorsOnly && severity !== "error") ? undefined : severity;
  };
  const subject = {
    book,
    prompts: (prompts ?? book.prompts).filter(({ errors }) => errors.length === 0),
    files: prompts ? unique([...prompts.flatMap(inputsOf), ...files]) : Object.keys(book.sources),
  };
  const flaws = ALL.filter(({ codes }) => codes.some(severityOf)).flatMap((check, at, { length }) => {
    const found = check.run(subject);
    onProgress?.(at + 1, length);
    return found;
  });
  return distinct(
    flaws.flatMap((flaw): Finding[] => {
      const { code, message, file, line, prompt, context } = flaw;
      const [severity, command] = [severityOf(code), spellCommand(book, flaw, place)];
      const fix = [command && `See it: ${command}`, flaw.fix].filter(Boolean).join("\n") || undefined;
      return severity ? [{ code, severity, message, file, line, fix, prompt, context, command }] : [];
    }),
  );
}

/** Of the problems of reading, only a warning can be given another severity. */
function applySeverity({ settings }: Book, problem: Diagnostic): Diagnostic[] {
  const severity = (!isError(problem) && own(settings.lint.severity, problem.code)) || problem.severity;
  return severity === "off" ? [] : [{ ...problem, severity }];
}

/** The problems of reading and of rendering, and those that the checks find, by file and line. */
export function lintBook(book: Book, options: LintOptions = {}): Finding[] {
  const files = options.prompts && new Set(options.prompts.flatMap(inputsOf));
  const reading = [
    ...book.diagnostics
      .filter(({ file = "" }) => files?.has(file) ?? true)
      .flatMap((each) => applySeverity(book, each)),
    ...(options.prompts ?? book.prompts).flatMap((prompt) =>
      casesOf(prompt).flatMap((item) => tryCase(prompt, item, { brief: true }).errors ?? []),
    ),
  ];
  return distinct([...reading, ...runChecks(book, options)]).sort(
    (a, b) => compareText(a.file ?? "", b.file ?? "") || (a.line ?? 0) - (b.line ?? 0),
  );
}

/** Whether a check that can fail looks at other prompts than those that it is asked about. */
export function checksWholeBook({ lint }: Settings): boolean {
  return [unused, nearMisses].some(({ codes }) =>
    codes.some((code) => (lint.severity[code] ?? CHECKS[code][0]) === "error"),
  );
}
