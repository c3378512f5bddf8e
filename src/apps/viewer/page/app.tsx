import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Overview } from "../server/overview.js";
import { type Output, useQuery } from "./api.js";
import { Comments } from "./comments.js";
import { Editor } from "./editor.js";
import { Home } from "./home.js";
import { ReachMap } from "./map.js";
import { indexMarks, Marking } from "./marks.js";
import { Loaded } from "./parts.js";
import { type Place, toHref, usePlace } from "./place.js";
import { PromptPage } from "./prompt.js";
import { Review } from "./review.js";
import { Sidebar } from "./sidebar.js";

function Page({ place, book, health }: { place: Place; book: Overview; health?: Output<"health"> }): JSX.Element {
  if (place.prompt) return <PromptPage key={place.prompt} place={place} inGit={book.inGit} />;
  const { file, of, part } = place;
  if (file) return <Editor key={[file, of, part].join("\n")} what={{ file, of, part }} />;
  if (place.page === "review") return <Review />;
  if (place.page === "map") return <ReachMap book={book} focus={place.focus} />;
  return place.page === "comments" ? <Comments /> : <Home book={book} health={health} />;
}

export function App(): JSX.Element {
  const place = usePlace();
  const overview = useQuery("overview", {});
  const [changed, health] = [useQuery("changed", {}).data, useQuery("health", {}).data];
  const open = useQuery("comments", {}).data?.filter(({ status }) => status === "open").length;
  const marksOf = useMemo(
    () => indexMarks({ changed, failing: health?.failing, stale: health?.stale }),
    [changed, health],
  );
  const [isListShown, showList] = useState(false);
  const main = useRef<HTMLElement>(null);
  const subject = place.prompt ?? place.file ?? place.page;

  useEffect(() => {
    document.title = [subject, overview.data?.title, "promptbook"].filter(Boolean).join(" · ");
  }, [subject, overview.data]);
  useEffect(() => main.current?.scrollTo(0, 0), [subject]);
  useEffect(() => showList(false), [subject, place.case]);

  const pages = [
    ["review", "Review", health?.pending && "due"],
    ["map", "Map"],
    ["comments", "Comments", open],
  ] as const;
  return (
    <Marking.Provider value={marksOf}>
      <header class="top">
        <button type="button" class="skip" onClick={() => main.current?.focus()}>
          Skip to the page
        </button>
        <button type="button" class="menu" aria-expanded={isListShown} onClick={() => showList(!isListShown)}>
          Browse
        </button>
        <a class="brand" href={toHref({})}>
          <img src="/icon.svg" alt="Home" width="22" height="22" />
          <span>{overview.data?.title ?? "promptbook"}</span>
        </a>
        <nav aria-label="Pages">
          {pages.map(([page, label, amount]) => (
            <a href={toHref({ page })} aria-current={subject === page ? "page" : undefined}>
              {label} {amount ? <span class="count">{amount}</span> : null}
            </a>
          ))}
        </nav>
      </header>
      <div class={isListShown ? "frame browsing" : "frame"}>
        {overview.data && <Sidebar book={overview.data} place={place} />}
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard can do only once it has the focus. */}
        <main ref={main} tabIndex={0}>
          <Loaded query={overview}>{(book) => <Page place={place} book={book} health={health} />}</Loaded>
        </main>
      </div>
    </Marking.Provider>
  );
}
