import type { ComponentChildren, JSX } from "preact";
import { unique } from "../../../core/model/collections.js";
import { count } from "../../../core/model/wording.js";
import type { Block, Layout } from "../server/blocks.js";

const HUES = 8;

interface Props {
  layout: Layout;
  /** Set off the text of this file from the rest. */
  spotlight?: string;
  tools?(block: Block): ComponentChildren;
  below?(block: Block): ComponentChildren;
}

export function Messages({ layout: { messages, extras }, spotlight, tools, below }: Props): JSX.Element {
  const labels = unique(messages.flatMap(({ blocks }) => blocks.map(({ label, file }) => label + file)));
  const isLit = messages.some(({ blocks }) => blocks.some(({ file }) => file === spotlight));
  const classOf = ({ label, file }: Block): string =>
    !isLit ? `hue-${labels.indexOf(label + file) % HUES}` : file === spotlight ? "hue-0" : "aside";
  return (
    <>
      {messages.map(({ role, blocks }) => (
        <div class="message card">
          <p class="role">{role}</p>
          {blocks.map((block) => (
            <div class={`block ${classOf(block)}`} key={block.start}>
              <div class="byline">
                <b>{block.label}</b>
                {block.rule !== undefined && <span>by rule {block.rule + 1}</span>}
                <span>{count(block.tokens, "token")}</span>
                {block.file === spotlight && <span>being edited</span>}
                <span class="tools">{tools?.(block)}</span>
              </div>
              <p class="text" dir="auto">
                {block.pieces.map(({ start, text, variable }) => (
                  <span data-start={start} class={variable === undefined ? undefined : "value"} title={variable}>
                    {text}
                  </span>
                ))}
              </p>
              {below?.(block)}
            </div>
          ))}
        </div>
      ))}
      {extras.map(({ role, content }) => (
        <div class="message card">
          <p class="role">{role}</p>
          <pre>{content}</pre>
        </div>
      ))}
    </>
  );
}
