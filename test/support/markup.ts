import { marked } from "marked";
import { parse } from "parse5";

/** Text that would be markup, a mention or a workflow command if it were not kept inert. */
export const HOSTILE =
  '```\n</details>\n@someone #1 <img src=x onerror="alert(1)">\n````\n<script>alert(1)</script>\n[a](https://example.com) | b\n::error::spoof';

function* walk(node, inCode = false) {
  yield { node, inCode };
  for (const child of node.childNodes ?? []) yield* walk(child, inCode || node.tagName === "code");
}

/** A page as a browser would read it. `prose` is its text outside code. */
export function readHtml(html) {
  const nodes = [...walk(parse(html))];
  const texts = nodes.filter(({ node }) => node.nodeName === "#text");
  return {
    tags: [...new Set(nodes.flatMap(({ node }) => node.tagName ?? []))],
    attributes: [...new Set(nodes.flatMap(({ node }) => node.attrs?.map(({ name }) => name) ?? []))],
    text: texts.map(({ node }) => node.value).join(""),
    prose: texts.flatMap(({ node, inCode }) => (inCode ? [] : node.value)).join(""),
  };
}

export const readMarkdown = (markdown) => readHtml(marked.parse(markdown, { gfm: true }));
