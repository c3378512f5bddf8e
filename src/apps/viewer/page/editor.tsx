import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { warning } from "../../../core/model/diagnostic.js";
import { count } from "../../../core/model/wording.js";
import { call, type Input, type Output, useAction, useQuery } from "./api.js";
import { Hunks } from "./changes.js";
import { Marks } from "./marks.js";
import { Messages } from "./messages.js";
import { Field, Loaded, Problems } from "./parts.js";
import { hrefOfShot, toHref } from "./place.js";

/** Unsaved text by its name, with the stamp of the version that it began from. It outlasts a visit to another page. */
const drafts = new Map<string, { text: string; stamp: string }>();
addEventListener("beforeunload", (event) => drafts.size > 0 && event.preventDefault());

function Preview({ what, text }: { what: Input<"file">; text: string }): JSX.Element {
  const [page, setPage] = useState(0);
  const preview = useQuery("preview", { ...what, text, page });
  return (
    <section aria-label="Preview" aria-busy={preview.busy}>
      <Loaded query={preview}>
        {({ total, pageSize, prompts, changes, problems }) => (
          <>
            <div class="heading">
              <h2>It reaches {count(total, "prompt")}</h2>
              {total > pageSize && (
                <div class="buttons end">
                  <button type="button" disabled={page === 0} onClick={() => setPage(page - 1)}>
                    Previous
                  </button>
                  {page + 1} of {Math.ceil(total / pageSize)}
                  <button type="button" disabled={(page + 1) * pageSize >= total} onClick={() => setPage(page + 1)}>
                    Next
                  </button>
                </div>
              )}
            </div>
            <Problems items={problems} />
            {changes.some(({ hunks }) => hunks.length > 0) && (
              <div class="card">
                <Hunks hunks={changes.flatMap(({ hunks }) => hunks)} />
              </div>
            )}
            {prompts.map(({ name, effect, layout, case: item }, at) => (
              <details key={name} open={at < 3}>
                <summary>
                  <b>{name}</b> <span class="muted">{effect}</span>
                </summary>
                {layout && <Messages layout={layout} spotlight={what.file} />}
                <p>
                  <a href={hrefOfShot(name, { case: item })}>Open {[name, item ?? []].flat().join(", ")}</a>
                </p>
              </details>
            ))}
          </>
        )}
      </Loaded>
    </section>
  );
}

function Form({ what, saved }: { what: Input<"file">; saved: Output<"file"> }): JSX.Element {
  const id = saved.isString ? saved.name : what.file;
  const [draft, setDraft] = useState(drafts.get(id));
  const [isSaved, setSaved] = useState(false);
  const { run, errors, busy } = useAction();
  const keep = (next: typeof draft): void => {
    next ? drafts.set(id, next) : drafts.delete(id);
    setDraft(next);
    setSaved(false);
  };
  const { text, stamp } = draft ?? saved;
  const save = run(async () => {
    await call("saveText", { ...what, text, stamp });
    // What was typed meanwhile stays.
    if (drafts.get(id)?.text === text) keep(undefined);
    setSaved(true);
  });
  const clash = warning("changed-on-disk", "The file has changed since you began.", {
    fix: "Copy your text, and discard it to see the new version.",
  });
  return (
    <div class="halves editor">
      <form onSubmit={save}>
        <Field label="Text">
          <textarea
            rows={12}
            dir="auto"
            value={text}
            onInput={({ currentTarget: { value } }) => keep(value === saved.text ? undefined : { text: value, stamp })}
          />
        </Field>
        <Problems items={errors.length === 0 && stamp !== saved.stamp && !busy ? [clash] : errors} />
        <div class="buttons">
          <button type="submit" class="primary" disabled={!draft}>
            Save
          </button>
          <button type="button" disabled={!draft} onClick={run(async () => keep(undefined))}>
            Discard
          </button>
          <span role="status">
            {isSaved && (
              <>
                Saved. <a href={toHref({ page: "review" })}>Review the change</a>
              </>
            )}
          </span>
        </div>
      </form>
      <Preview what={what} text={text} />
    </div>
  );
}

export function Editor({ what }: { what: Input<"file"> }): JSX.Element {
  const { file } = what;
  return (
    <Loaded query={useQuery("file", what)}>
      {(saved) => (
        <>
          <h1>
            {saved.name}
            <Marks kind="files" name={file} />
          </h1>
          <p class="muted">
            <span class="path">{file}</span> ·{" "}
            {saved.isString ? (
              <a href={toHref({ file })}>Edit the whole file</a>
            ) : (
              <a href={toHref({ page: "map", focus: file })}>See it on the map</a>
            )}
          </p>
          <Form what={what} saved={saved} />
        </>
      )}
    </Loaded>
  );
}
