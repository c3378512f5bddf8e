import type { JSX } from "preact";
import { useQuery } from "./api.js";
import { Loaded } from "./parts.js";

/** Logic stands between « and », and a heading between rows of `=`. */
const LOGIC = /(«[^«»\n]*»|^=== .* ===$)/m;

export function Outline({ prompt }: { prompt: string }): JSX.Element {
  return (
    <Loaded query={useQuery("outline", { prompt })}>
      {(text) => (
        <>
          <p class="muted">All that this prompt can send, with its includes, parents and fragments put in place.</p>
          <pre class="card outline">{text.split(LOGIC).map((part, at) => (at % 2 ? <b>{part}</b> : part))}</pre>
        </>
      )}
    </Loaded>
  );
}
