import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../core/model/wording.js";
import type { Row } from "../../../review/text/hunks.js";
import type { PairedRow } from "../../../review/text/side-by-side.js";
import type { Piece } from "../../../review/text/words.js";
import type { PromptFacts } from "../server/prompt.js";
import { useQuery } from "./api.js";
import { Line } from "./changes.js";
import { CasePicker, Controls, openContext } from "./controls.js";
import { Check, Field, Loaded, Paged, Problems } from "./parts.js";
import { amend, type Place, type Side, toShot } from "./place.js";

const SIDES: [Side, string][] = [
  ["", "Left"],
  ["2", "Right"],
];

function Revisions({ prompt }: { prompt: string }): JSX.Element {
  const { versions = [] } = useQuery("history", { prompt }).data ?? {};
  return (
    <datalist id="revisions">
      <option value="HEAD">The last commit</option>
      {versions.map(({ commit, subject }) => (
        <option value={commit.slice(0, 10)}>{subject}</option>
      ))}
    </datalist>
  );
}

function Cell({ kind, pieces }: { kind: Row["kind"]; pieces?: Piece[] }): JSX.Element {
  return pieces ? <Line kind={kind} pieces={pieces} /> : <div class="line void" />;
}

const AROUND = 2;

function Split({ rows }: { rows: readonly PairedRow[] }): JSX.Element {
  const [showsAll, showAll] = useState(false);
  const isAlike = rows.every(({ same }) => same);
  const isFar = (at: number): boolean =>
    rows.slice(Math.max(at - AROUND, 0), at + AROUND + 1).every(({ same }) => same);
  // `undefined` stands for a stretch that is left out.
  const kept = rows.flatMap((row, at) =>
    showsAll || isAlike || !isFar(at) ? [row] : at > 0 && isFar(at - 1) ? [] : [undefined],
  );
  return (
    <>
      {isAlike ? (
        rows.length > 0 && (
          <p class="notice">The two sides are the same. Choose another case, tag or revision for one of them.</p>
        )
      ) : (
        <Check label="Show all unchanged lines" checked={showsAll} onChange={showAll} />
      )}
      <Paged items={kept} size={1000}>
        {(shown) => (
          <div class="card split hunk">
            {shown.map((row) => (
              <>
                <Cell kind={row ? (row.same ? "context" : "removed") : "gap"} pieces={row ? row.left : []} />
                <Cell kind={row ? (row.same ? "context" : "added") : "gap"} pieces={row ? row.right : []} />
              </>
            ))}
          </div>
        )}
      </Paged>
    </>
  );
}

export function Compare({ facts, place, inGit }: { facts: PromptFacts; place: Place; inGit: boolean }): JSX.Element {
  const comparison = useQuery("compare", {
    sides: SIDES.map(([side]) => ({ ...toShot(place, side), revision: place[`rev${side}`] })),
  });
  return (
    <>
      {inGit && <Revisions prompt={facts.name} />}
      <div class="halves">
        {SIDES.map(([side, label], at) => {
          const { tokens, errors } = comparison.data?.sides[at] ?? {};
          return (
            <section class="panel" aria-label={label}>
              <CasePicker facts={facts} place={place} side={side} />
              {inGit && (
                <Field label="Revision">
                  <input
                    list="revisions"
                    placeholder="now"
                    key={place[`rev${side}`]}
                    defaultValue={place[`rev${side}`]}
                    onChange={(event) => amend({ [`rev${side}`]: event.currentTarget.value.trim() })}
                  />
                </Field>
              )}
              <details>
                <summary>Context and tag</summary>
                <Controls controls={facts.controls} context={openContext(facts, place, side)} />
              </details>
              <Problems items={errors} />
              {tokens !== undefined && <small>{count(tokens, "token")}</small>}
            </section>
          );
        })}
      </div>
      <Loaded query={comparison}>{({ rows }) => <Split rows={rows} />}</Loaded>
    </>
  );
}
