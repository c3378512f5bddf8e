import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LogEntry } from "../../../versions/history/log.js";
import { useQuery } from "./api.js";
import { ChangeCard } from "./changes.js";
import { Loaded, Paged, Problems } from "./parts.js";
import { type Place, toHref } from "./place.js";

function Patch({ prompt, commit }: { prompt: string; commit: string }): JSX.Element {
  return (
    <Loaded query={useQuery("version", { prompt, commit })}>
      {(patch) =>
        patch?.changes.length ? (
          patch.changes.map((change) => <ChangeCard change={change} />)
        ) : (
          <p class="muted">{patch?.summary}</p>
        )
      }
    </Loaded>
  );
}

function Version({ place, entry }: { place: Place; entry: LogEntry }): JSX.Element {
  const { commit, subject, author, date, version, status } = entry;
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <div class="heading">
        <div>
          <p>
            <b>{subject}</b>
          </p>
          <p class="muted">
            <code>{commit.slice(0, 7)}</code> {[author, date.slice(0, 10), version, status].filter(Boolean).join(" · ")}
          </p>
        </div>
        {status !== "removed" && (
          <div class="buttons end">
            <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
              What changed
            </button>
            <a
              href={toHref({
                ...place,
                tab: "compare",
                rev: commit,
                case2: place.case,
                ctx2: place.ctx,
                rev2: undefined,
              })}
            >
              Compare with now
            </a>
          </div>
        )}
      </div>
      {isOpen && <Patch prompt={place.prompt ?? ""} commit={commit} />}
    </li>
  );
}

export function History({ place }: { place: Place }): JSX.Element {
  return (
    <Loaded query={useQuery("history", { prompt: place.prompt ?? "" })}>
      {({ versions, uncommitted, warnings }) => (
        <>
          <Problems items={warnings} />
          {uncommitted && (
            <p class="notice">
              It has changes that are not committed. <a href={toHref({ page: "review" })}>Review them</a>
            </p>
          )}
          <Paged items={versions}>
            {(shown) => (
              <ol class="versions">
                {shown.map((entry) => (
                  <Version key={entry.commit} place={place} entry={entry} />
                ))}
              </ol>
            )}
          </Paged>
        </>
      )}
    </Loaded>
  );
}
