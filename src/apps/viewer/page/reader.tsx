import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { shorten } from "../../../core/model/wording.js";
import type { Block, Layout } from "../server/blocks.js";
import type { Shot } from "../server/prompt.js";
import { call, type Input, useAction, useQuery } from "./api.js";
import { Messages } from "./messages.js";
import { Field, FileLink, Loaded, Problems, takeFocus } from "./parts.js";
import { toHref } from "./place.js";

type Stretch = { start: number; end: number; quote: string };

/** The selection, as offsets into the rendered text. Labels that it crosses do not count. */
function readSelection(): Stretch | undefined {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return undefined;
  const range = selection.getRangeAt(0);
  const parts = [...document.querySelectorAll<HTMLElement>("[data-start]")].flatMap(({ firstChild: node, dataset }) => {
    if (!(node instanceof Text) || !range.intersectsNode(node)) return [];
    const from = node === range.startContainer ? range.startOffset : 0;
    const quote = node.data.slice(from, node === range.endContainer ? range.endOffset : undefined);
    return quote ? { start: Number(dataset.start) + from, quote } : [];
  });
  const [first, last] = [parts[0], parts.at(-1)];
  return (
    first &&
    last && { start: first.start, end: last.start + last.quote.length, quote: parts.map(({ quote }) => quote).join("") }
  );
}

function Commits({ input }: { input: Input<"trace"> }): JSX.Element {
  return (
    <Loaded query={useQuery("trace", input)}>
      {(sources) =>
        sources.map(({ file, line, commit, author, date, subject }) => (
          <p>
            <FileLink file={file ?? undefined} line={line ?? undefined} />{" "}
            {commit ? (
              <>
                <code>{commit.slice(0, 7)}</code> {subject} · {author}, {date?.slice(0, 10)}
              </>
            ) : (
              "not committed yet"
            )}
          </p>
        ))
      }
    </Loaded>
  );
}

function CommentForm(props: {
  input: Omit<Input<"comment">, "comment"> & Stretch;
  onClose(isSaved: boolean): void;
}): JSX.Element {
  const { input, onClose } = props;
  const [comment, setComment] = useState("");
  const { run, errors } = useAction();
  return (
    <form class="inset" onSubmit={run(() => call("comment", { ...input, comment }).then(() => onClose(true)))}>
      <blockquote>{shorten(input.quote, 300)}</blockquote>
      <Field label="Your comment">
        <textarea
          ref={takeFocus}
          required
          rows={2}
          value={comment}
          onInput={(event) => setComment(event.currentTarget.value)}
        />
      </Field>
      <Problems items={errors} />
      <div class="buttons">
        <button type="submit" class="primary">
          Add comment
        </button>
        <button type="button" onClick={() => onClose(false)}>
          Cancel
        </button>
      </div>
    </form>
  );
}

/** The messages, with what a reader can do to each block: find its source, edit it, or comment on it. */
export function Reader({
  layout,
  shot,
  textHash,
  inGit,
}: {
  layout: Layout;
  shot: Shot;
  textHash: string;
  inGit: boolean;
}): JSX.Element {
  const [traced, setTraced] = useState<number>();
  const [selected, setSelected] = useState<Stretch>();
  const [draft, setDraft] = useState<Stretch>();
  const [commented, setCommented] = useState<Stretch>();
  useEffect(() => {
    const follow = (): void => setSelected(readSelection());
    document.addEventListener("selectionchange", follow);
    return () => document.removeEventListener("selectionchange", follow);
  }, []);
  const holds = ({ start, end }: Block, stretch?: Stretch): stretch is Stretch =>
    stretch !== undefined && stretch.start >= start && stretch.start < end;

  const tools = (block: Block): JSX.Element => {
    const whole = { start: block.start, end: block.end, quote: block.pieces.map(({ text }) => text).join("") };
    const isSelected = holds(block, selected);
    return (
      <>
        <button
          type="button"
          class={isSelected ? "primary" : "quiet"}
          // Or the click would end the selection first.
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => setDraft(isSelected ? selected : whole)}
        >
          {isSelected ? "Comment on selection" : "Comment"}
        </button>
        <button
          type="button"
          class="quiet"
          aria-expanded={traced === block.start}
          onClick={() => setTraced(traced === block.start ? undefined : block.start)}
        >
          Source
        </button>
        <a class="quiet" href={toHref({ file: block.file, of: shot.prompt, part: block.part })}>
          Edit
        </a>
      </>
    );
  };
  const onClose = (isSaved: boolean): void => {
    setCommented(isSaved ? draft : undefined);
    setDraft(undefined);
  };
  const below = (block: Block): JSX.Element => (
    <>
      {traced === block.start && (
        <div class="inset">
          {inGit ? <Commits input={{ ...shot, start: block.start, end: block.end }} /> : <FileLink {...block} />}
        </div>
      )}
      {holds(block, draft) && <CommentForm input={{ ...shot, ...draft, textHash }} onClose={onClose} />}
      {holds(block, commented) && !draft && (
        <p class="inset" role="status">
          Comment added.{" "}
          <a ref={takeFocus} href={toHref({ page: "comments" })}>
            See all comments
          </a>
        </p>
      )}
    </>
  );
  return <Messages layout={layout} tools={tools} below={below} />;
}
