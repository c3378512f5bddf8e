import type { JSX } from "preact";
import { useContext, useEffect, useRef } from "preact/hooks";
import { groupBy } from "../../../core/model/collections.js";
import { spellNumber } from "../../../core/model/wording.js";
import type { Marked, Overview } from "../server/overview.js";
import { MARKS, Marking, Marks } from "./marks.js";
import { Paged } from "./parts.js";
import { amend, hrefOfShot, type Place, toHref } from "./place.js";

type Listed = Overview["prompts"][number];

function PromptRow({ prompt: { name, book, cases }, place }: { prompt: Listed; place: Place }): JSX.Element {
  const isOpen = place.prompt === name;
  return (
    <li>
      <a href={hrefOfShot(name)} aria-current={isOpen && !place.case ? "page" : undefined}>
        <span class="name" title={name}>
          {book ? name.slice(book.length + 1) : name}
        </span>
        <Marks kind="prompts" name={name} />
      </a>
      {cases.length > 0 && (
        <ul class="cases">
          {cases.map((item) => (
            <li>
              <a
                href={hrefOfShot(name, { case: item })}
                aria-current={isOpen && place.case === item ? "page" : undefined}
              >
                <span class="name">{item}</span>
                <Marks kind="cases" name={`${name}\n${item}`} />
              </a>
            </li>
          ))}
        </ul>
      )}
    </li>
  );
}

export function Sidebar({ book, place }: { book: Overview; place: Place }): JSX.Element {
  const marksOf = useContext(Marking);
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "/" || (event.target as Element).matches("input, textarea, select")) return;
      event.preventDefault();
      box.current?.focus();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  const words = place.search?.toLowerCase().split(/\s+/).filter(Boolean) ?? [];
  const says = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const bears = (kind: keyof Marked, name: string): boolean =>
    !place.mark || marksOf(kind, name).some((mark) => mark === place.mark);
  // Fixtures show under the prompt that is open, and wherever the search is for one of them.
  const prompts = book.prompts.flatMap((prompt): Listed[] => {
    const { name, cases } = prompt;
    if (!bears("prompts", name)) return [];
    if (says(name)) return [{ ...prompt, cases: name === place.prompt ? cases : [] }];
    const found = cases.filter((item) => says(`${name} ${item}`));
    return found.length > 0 ? [{ ...prompt, cases: found }] : [];
  });
  const fragments = book.fragments.filter(({ name, file }) => says(name) && bears("files", file));

  return (
    <nav class="sidebar" aria-label="Book">
      <input
        ref={box}
        type="search"
        aria-label="Search the book"
        placeholder="Search (press /)"
        value={place.search ?? ""}
        onInput={(event) => amend({ search: event.currentTarget.value })}
      />
      <div class="filters">
        {Object.entries(MARKS).map(([mark, title]) => (
          <button
            type="button"
            title={title}
            aria-pressed={place.mark === mark}
            onClick={() => amend({ mark: place.mark === mark ? undefined : mark })}
          >
            {mark}
          </button>
        ))}
      </div>
      <h2>
        Prompts <span class="count">{spellNumber(prompts.length)}</span>
      </h2>
      <Paged items={prompts} size={40}>
        {(shown) =>
          [...groupBy(shown, (prompt) => prompt.book)].map(([name, own]) => (
            <>
              {name && <h3>{name}</h3>}
              <ul>
                {own.map((prompt) => (
                  <PromptRow key={prompt.name} prompt={prompt} place={place} />
                ))}
              </ul>
            </>
          ))
        }
      </Paged>
      <h2>
        Fragments <span class="count">{spellNumber(fragments.length)}</span>
      </h2>
      <Paged items={fragments} size={40}>
        {(shown) => (
          <ul>
            {shown.map(({ name, file }) => (
              <li key={file}>
                <a href={toHref({ file })} aria-current={place.file === file ? "page" : undefined}>
                  <span class="name">{name}</span>
                  <Marks kind="files" name={file} />
                </a>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </nav>
  );
}
