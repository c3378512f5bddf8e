import type { ComponentChildren, JSX } from "preact";
import type { OUTLINE as SNAPSHOT_OUTLINE } from "../../../review/snapshot/paths.js";
import { SIGNS } from "../../../review/text/display.js";
import type { Row } from "../../../review/text/hunks.js";
import type { Change } from "../server/changes.js";
import { FileLink, Paged } from "./parts.js";
import { hrefOfShot, toHref } from "./place.js";

/** In place of a case, as in the snapshots. */
const OUTLINE: typeof SNAPSHOT_OUTLINE = "@outline";

export function Line({ kind, pieces }: Row): JSX.Element {
  const Word = kind === "removed" ? "del" : "ins";
  return (
    <div class={`line ${kind}`}>
      <span class="sign">{SIGNS[kind]}</span>
      <span dir="auto">{pieces.map(({ text, changed }) => (changed ? <Word>{text}</Word> : text))}</span>
    </div>
  );
}

export function Hunks({ hunks }: Pick<Change, "hunks">): JSX.Element {
  return (
    <Paged items={hunks} size={20}>
      {(shown) =>
        shown.map(({ file, line, rows, label }) => (
          <div class="hunk">
            {file && (
              <p class="place">
                <FileLink file={file} line={line} /> {label}
              </p>
            )}
            <Paged items={rows} size={200}>
              {(lines) => lines.map((row) => <Line {...row} />)}
            </Paged>
          </div>
        ))
      }
    </Paged>
  );
}

export function ChangeCard({ change, children }: { change: Change; children?: ComponentChildren }): JSX.Element {
  const { title, reach, hunks, logic, prompts } = change;
  return (
    <article class="card change">
      <header>
        <h2>{title}</h2>
        <span class="muted">{reach}</span>
        {children}
      </header>
      <Hunks hunks={hunks} />
      {prompts.length > 0 && (
        <div class="body">
          {logic?.map((line) => (
            <p>{line}</p>
          ))}
          <Paged items={prompts} size={8}>
            {(shown) => (
              <ul class="reach">
                {shown.map((prompt) => (
                  <li>
                    <a
                      href={
                        prompt.case === OUTLINE
                          ? toHref({ prompt: prompt.name, tab: "outline" })
                          : hrefOfShot(prompt.name, prompt)
                      }
                    >
                      {prompt.name}
                    </a>{" "}
                    <span class="muted">{prompt.where}</span>
                  </li>
                ))}
              </ul>
            )}
          </Paged>
        </div>
      )}
    </article>
  );
}
