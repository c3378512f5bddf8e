import type { JSX } from "preact";
import { call, useAction, useQuery } from "./api.js";
import { FileLink, Loaded, Problems } from "./parts.js";
import { hrefOfShot } from "./place.js";

export function Comments(): JSX.Element {
  const { run, errors } = useAction();
  return (
    <>
      <h1>Comments</h1>
      <p class="muted">
        Select text in a prompt to comment on it. A colleague or an agent gets these with{" "}
        <code>promptbook annotations list</code>.
      </p>
      <Problems items={errors} />
      <Loaded query={useQuery("comments", {})}>
        {(comments) =>
          comments.length === 0 ? (
            <p class="notice">There are no comments.</p>
          ) : (
            comments.toReversed().map(({ id, status, prompt, context, file, line, quote, comment, outdated }) => (
              <article class="card" key={id}>
                <header>
                  <h2>
                    <a href={hrefOfShot(prompt, { context })}>{prompt}</a>
                  </h2>
                  <FileLink file={file} line={line} />
                  {outdated && <span class="mark stale">edited since</span>}
                  {status === "open" ? (
                    <button type="button" class="end" onClick={run(() => call("resolveComment", { id }))}>
                      Resolve
                    </button>
                  ) : (
                    <span class="muted end">✓ Resolved</span>
                  )}
                </header>
                <div class="body">
                  <blockquote>{quote}</blockquote>
                  <p class="text">{comment}</p>
                </div>
              </article>
            ))
          )
        }
      </Loaded>
    </>
  );
}
