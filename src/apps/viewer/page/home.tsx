import type { JSX } from "preact";
import { count } from "../../../core/model/wording.js";
import type { Overview } from "../server/overview.js";
import type { Output } from "./api.js";
import { Marks } from "./marks.js";
import { Paged, Problems } from "./parts.js";
import { hrefOfShot, toHref } from "./place.js";

export function Home({ book, health }: { book: Overview; health?: Output<"health"> }): JSX.Element {
  const { title, prompts, fragments } = book;
  return (
    <>
      <h1>{title}</h1>
      <p class="muted">
        {count(prompts.length, "prompt")}
        {fragments.length > 0 && `, put together from ${count(fragments.length, "fragment")}`}. Open one to see what a
        model is sent.
      </p>
      {!book.isSetUp && (
        <p class="notice">
          There is no promptbook.json, so these are the prompts that were found. Run <code>promptbook init</code> to
          keep snapshots of them.
        </p>
      )}
      {health?.pending ? (
        <p class="notice">
          {count(health.pending, "snapshot is", "snapshots are")} out of date.{" "}
          <a href={toHref({ page: "review" })}>Review the changes</a>
        </p>
      ) : null}
      <Problems items={health?.problems} />
      <Paged items={prompts} size={48}>
        {(shown) => (
          <ul class="tiles">
            {shown.map(({ name, book: group, description, cases, uses }) => (
              <li class="card">
                <h2>
                  <a href={hrefOfShot(name)}>{group ? name.slice(group.length + 1) : name}</a>
                  <Marks kind="prompts" name={name} />
                </h2>
                {group && <p class="path">{group}</p>}
                <p>{description}</p>
                <small>
                  {count(cases.length, "case")} · {count(uses.length, "fragment")}
                </small>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </>
  );
}
