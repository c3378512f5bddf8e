import type { JSX } from "preact";
import type { Rule } from "../../../core/model/book.js";
import { warning } from "../../../core/model/diagnostic.js";
import type { Trace } from "../../../core/model/rendered.js";
import type { PromptFacts } from "../server/prompt.js";
import { useQuery } from "./api.js";
import { Loaded, Problems } from "./parts.js";

function describeAction(rule: Rule): string {
  if (rule.action === "replace") return `Replace ${rule.swaps.map(({ from, to }) => `${from} with ${to}`).join(", ")}`;
  const ids = rule.ids.join(", ");
  if (rule.action === "add") return `Add ${ids}${rule.after === undefined ? "" : ` after ${rule.after}`}`;
  return rule.action === "forbid" ? `At the end, drop ${ids}` : `At the end, put first ${ids}`;
}

function Chips({ ids, before = ids }: { ids: readonly string[]; before?: readonly string[] }): JSX.Element {
  return (
    <ol class="chips">
      {ids.map((id) => (
        <li>{before.includes(id) ? id : <ins>+ {id}</ins>}</li>
      ))}
    </ol>
  );
}

function Steps({ rules, trace }: { rules: readonly Rule[]; trace: Trace }): JSX.Element {
  return (
    <ol class="steps card">
      {trace.base.length > 0 && (
        <li>
          <b>Start</b>
          <Chips ids={trace.base} />
        </li>
      )}
      {trace.rules.map(({ index, fired, reason, list, line }) => (
        <li class={fired ? "fired" : "skipped"}>
          <b>{fired ? "✓ Fired" : "– Skipped"}</b>
          <div>
            <p>
              Rule {index + 1}: {rules[index] && describeAction(rules[index])}
            </p>
            <p class="muted">
              {reason} · line {line}
            </p>
            {fired && <Chips ids={list} before={trace.rules[index - 1]?.list ?? trace.base} />}
          </div>
        </li>
      ))}
      <li>
        <b>Final order</b>
        <div>
          <Chips ids={trace.finalOrder} />
          {trace.forbidden.length > 0 && <p class="muted">Dropped: {trace.forbidden.join(", ")}</p>}
        </div>
      </li>
    </ol>
  );
}

export function Explain({ facts: { name, rules }, trace }: { facts: PromptFacts; trace?: Trace }): JSX.Element {
  const unmatched = trace?.unmatched.map(({ key, value, known }) =>
    warning("unmatched", `No rule names \`${key}=${value}\`.`, { fix: `The rules know: ${known.join(", ")}.` }),
  );
  const warnings = [...(trace?.warnings ?? []), ...(unmatched ?? [])];
  return (
    <>
      {trace && <Steps rules={rules} trace={trace} />}
      <h2>Warnings in this context</h2>
      {warnings.length > 0 ? <Problems items={warnings} /> : <p class="muted">None.</p>}
      <h2>Lint, over every context</h2>
      <Loaded query={useQuery("lint", { prompt: name })}>
        {(findings) => (findings.length > 0 ? <Problems items={findings} /> : <p class="muted">No findings.</p>)}
      </Loaded>
    </>
  );
}
