import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../core/model/wording.js";
import { call, useAction, useQuery } from "./api.js";
import { ChangeCard } from "./changes.js";
import { Loaded, Paged, Problems } from "./parts.js";

export function Review(): JSX.Element {
  const review = useQuery("review", {});
  const { run, errors } = useAction();
  const [accepted, setAccepted] = useState<string[]>([]);
  const [outcome, setOutcome] = useState("");
  const accept = (ids: string[]): ((event: Event) => unknown) =>
    run(async () => {
      const { written, waiting } = await call("accept", { ids, earlier: accepted });
      const rest =
        waiting > 0
          ? ` ${count(waiting, "more holds", "more hold")} another change too, and will follow once you accept that.`
          : "";
      setAccepted(waiting > 0 ? [...accepted, ...ids] : []);
      setOutcome(`Updated ${count(written, "snapshot")}.${rest}`);
    });
  const open = (ids: readonly string[]): string[] => ids.filter((id) => !accepted.includes(id));
  const all = open(review.data?.changes.flatMap(({ accepts }) => accepts) ?? []);

  return (
    <>
      <div class="heading">
        <h1>Review</h1>
        {all.length > 0 && (
          <button type="button" class="end" onClick={accept(all)}>
            Accept all
          </button>
        )}
      </div>
      <Loaded query={review}>
        {({ summary, changes, problems, setAside = [] }) => (
          <>
            <p class="muted">
              Since the last commit: {summary} Accepting a change updates its snapshots, and commits nothing.
            </p>
            <div role="status">{outcome && <p class="notice">{outcome}</p>}</div>
            <Problems items={[...errors, ...problems]} />
            <Paged items={changes} size={20}>
              {(shown) =>
                shown.map((change) => (
                  <ChangeCard change={change}>
                    {open(change.accepts).length > 0 ? (
                      <button type="button" class="primary end" onClick={accept(change.accepts)}>
                        Accept
                      </button>
                    ) : (
                      change.accepts.length > 0 && (
                        <span class="muted end">✓ Accepted, and waiting for another change</span>
                      )
                    )}
                  </ChangeCard>
                ))
              }
            </Paged>
            {setAside.length > 0 && (
              <details>
                <summary>Set aside</summary>
                <Paged items={setAside} size={100}>
                  {(shown) => (
                    <ul class="reach">
                      {shown.map(({ file, line, reason }) => (
                        <li>
                          {file}:{line} <span class="muted">{reason}</span>
                        </li>
                      ))}
                    </ul>
                  )}
                </Paged>
              </details>
            )}
            {changes.every(({ accepts }) => accepts.length === 0) && problems.length === 0 && (
              <p class="muted">✓ Every snapshot is up to date.</p>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}
