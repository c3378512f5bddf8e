import type { JSX } from "preact";
import { count } from "../../../core/model/wording.js";
import type { PromptFacts } from "../server/prompt.js";
import { useQuery } from "./api.js";
import { Cards } from "./cards.js";
import { Compare } from "./compare.js";
import { CasePicker, Controls, openContext, SaveFixture } from "./controls.js";
import { Explain } from "./explain.js";
import { History } from "./history.js";
import { Marks } from "./marks.js";
import { Outline } from "./outline.js";
import { FileLink, Loaded, Problems } from "./parts.js";
import { type Place, toHref, toShot } from "./place.js";
import { Reader } from "./reader.js";

interface Props {
  place: Place;
  inGit: boolean;
}

/** One render, read or explained, beside the controls that make it. */
function Bench({ place, inGit, facts }: Props & { facts: PromptFacts }): JSX.Element {
  const shot = toShot(place);
  const picture = useQuery("render", shot);
  const context = openContext(facts, place);
  const { layout, trace, textHash = "", errors, registry } = picture.data ?? {};
  return (
    <div class="bench">
      <section class="panel" aria-label="Context">
        <CasePicker facts={facts} place={place} />
        <Controls controls={facts.controls} context={context} />
        {registry && <Cards prompt={facts.name} {...registry} context={context} seed={trace?.seed} />}
        {facts.kind !== "code" && <SaveFixture shot={shot} />}
      </section>
      <section class="stage" aria-label="Result" aria-busy={picture.busy}>
        <Problems items={errors} />
        <Loaded query={picture}>
          {() =>
            place.tab === "explain" ? (
              <Explain facts={facts} trace={trace} />
            ) : (
              layout && (
                <>
                  <Problems items={trace?.warnings.filter(({ hole }) => hole)} />
                  <Reader key={textHash} layout={layout} shot={shot} textHash={textHash} inGit={inGit} />
                  <p class="muted">{count(layout.tokens, "token")} in all, by OpenAI's o200k encoding.</p>
                </>
              )
            )
          }
        </Loaded>
      </section>
    </div>
  );
}

export function PromptPage({ place, inGit }: Props): JSX.Element {
  const { prompt = "", tab = "" } = place;
  const tabs = Object.entries({
    "": "Messages",
    explain: "Explain",
    outline: "Outline",
    compare: "Compare",
    ...(inGit && { history: "History" }),
  });
  return (
    <Loaded query={useQuery("prompt", { prompt })}>
      {(facts) => (
        <>
          <h1>
            {facts.name} {facts.version && <small>{facts.version}</small>}
            <Marks kind="prompts" name={facts.name} />
          </h1>
          <p class="muted">
            {facts.description} <FileLink file={facts.file} />
          </p>
          <nav class="tabs" aria-label="Views of this prompt">
            {tabs.map(([each, label]) => (
              <a href={toHref({ ...place, tab: each })} aria-current={each === tab ? "page" : undefined}>
                {label}
              </a>
            ))}
          </nav>
          {tab === "compare" ? (
            <Compare facts={facts} place={place} inGit={inGit} />
          ) : tab === "outline" ? (
            <Outline prompt={facts.name} />
          ) : tab === "history" ? (
            <History place={place} />
          ) : (
            <Bench facts={facts} place={place} inGit={inGit} />
          )}
        </>
      )}
    </Loaded>
  );
}
