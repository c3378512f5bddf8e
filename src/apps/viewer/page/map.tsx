import type { JSX } from "preact";
import { count, spellNumber } from "../../../core/model/wording.js";
import type { Overview } from "../server/overview.js";
import { Marks } from "./marks.js";
import { amend, hrefOfShot, toHref } from "./place.js";

/** In pixels. */
const ROW = 30;
const MAX_ROWS = 60;

type Prompt = Overview["prompts"][number];

/** Of a book that does not fit: what is picked and what it is tied to, or else the first prompts and their fragments. */
function pickShown(
  { prompts, fragments }: Overview,
  fragment: number,
  prompt?: Prompt,
): { left: number[]; right: Prompt[] } {
  const fits = Math.max(prompts.length, fragments.length) <= MAX_ROWS;
  const tied = fragment >= 0 ? prompts.filter(({ uses }) => uses.includes(fragment)) : prompt ? [prompt] : prompts;
  const right = fits ? prompts : tied.slice(0, MAX_ROWS);
  const all = fits
    ? [...fragments.keys()]
    : fragment >= 0
      ? [fragment]
      : [...new Set(right.flatMap(({ uses }) => uses))];
  // The widest reach first. Among equals, the order of their prompts keeps the lines from crossing.
  const ranked = all.map((at) => ({
    at,
    reach: fragments[at]?.reach ?? 0,
    first: right.findIndex(({ uses }) => uses.includes(at)),
  }));
  const left = ranked.sort((a, b) => b.reach - a.reach || a.first - b.first).map(({ at }) => at);
  return { left: left.slice(0, MAX_ROWS), right };
}

export function ReachMap({ book, focus }: { book: Overview; focus?: string }): JSX.Element {
  const { prompts, fragments } = book;
  const picked = fragments.findIndex(({ file }) => file === focus);
  const [fragment, prompt] = [fragments[picked], prompts.find(({ name }) => name === focus)];
  const { left, right } = pickShown(book, picked, prompt);
  const hasParents = right.some(({ parents }) => parents.length > 0);
  // An application's prompts share a long folder, behind which their own names would be cut off.
  const [{ name: first = "" } = {}] = prompts;
  const common = [...first.matchAll(/[/#]/g)]
    .map(({ index }) => first.slice(0, index + 1))
    .findLast((start) => prompts.every(({ name }) => name.startsWith(start)));
  const height = Math.max(left.length, right.length) * ROW;
  // The shorter column is spread out, up to a point.
  const stepOf = ({ length }: readonly unknown[]): number => Math.min(height / length, 3 * ROW);
  const edges = right.flatMap((user, row) =>
    left.flatMap((at, place) => {
      const [from, to] = [place * stepOf(left) + ROW / 2, row * stepOf(right) + ROW / 2];
      return user.uses.includes(at)
        ? {
            isLit: at === picked || user === prompt,
            isParent: user.parents.includes(at),
            path: `M0 ${from}C50 ${from} 50 ${to} 100 ${to}`,
          }
        : [];
    }),
  );
  const node = (id: string, name: string, isTied: boolean, rest: JSX.Element): JSX.Element => (
    <button
      type="button"
      class={isTied ? "tied" : undefined}
      title={id}
      aria-pressed={id === focus}
      onClick={() => amend({ focus: id === focus ? undefined : id })}
    >
      <span class="name">
        {isTied && "● "}
        {name}
      </span>
      {rest}
    </button>
  );

  return (
    <>
      <h1>Map</h1>
      <p class="notice" role="status">
        {fragment ? (
          <>
            An edit to <a href={toHref({ file: fragment.file })}>{fragment.name}</a> reaches{" "}
            {count(fragment.reach, "prompt")}.
          </>
        ) : prompt ? (
          <>
            <a href={hrefOfShot(prompt.name)}>{prompt.name}</a> draws on {count(prompt.uses.length, "fragment")}.
          </>
        ) : (
          "Pick a fragment to see which prompts an edit would reach, or a prompt to see what it is made of."
        )}
        {hasParents && " A dashed line leads to a template that the prompt extends."}
        {(left.length < fragments.length || right.length < prompts.length) &&
          ` Shown: ${left.length} of ${count(fragments.length, "fragment")}, and ${right.length} of ${count(prompts.length, "prompt")}.`}
      </p>
      <div class="map">
        <h2>Fragments, and their reach</h2>
        <span />
        <h2>Prompts</h2>
        <ul class="nodes">
          {left.map((at) => {
            const { name, file, reach } = fragments[at] as Overview["fragments"][number];
            const rest = (
              <>
                <Marks kind="files" name={file} /> <span class="count">{spellNumber(reach)}</span>
              </>
            );
            return (
              <li key={file} style={{ height: `${stepOf(left)}px` }}>
                {node(file, name, prompt?.uses.includes(at) === true, rest)}
              </li>
            );
          })}
        </ul>
        <svg viewBox={`0 0 100 ${height}`} height={height} preserveAspectRatio="none" aria-hidden="true">
          {edges
            .toSorted((a, b) => Number(a.isLit) - Number(b.isLit))
            .map(({ isLit, isParent, path }) => (
              <path d={path} stroke-dasharray={isParent ? "6 4" : undefined} class={isLit ? "lit" : undefined} />
            ))}
        </svg>
        <ul class="nodes">
          {right.map(({ name, uses }) => (
            <li key={name} style={{ height: `${stepOf(right)}px` }}>
              {node(name, name.slice(common?.length), uses.includes(picked), <Marks kind="prompts" name={name} />)}
            </li>
          ))}
        </ul>
      </div>
    </>
  );
}
