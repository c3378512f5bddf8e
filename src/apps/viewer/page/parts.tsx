// Small pieces that several pages use.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { type Details, type Diagnostic, formatPlace } from "../../../core/model/diagnostic.js";
import { spellNumber } from "../../../core/model/wording.js";
import type { Query } from "./api.js";
import { toHref } from "./place.js";

/** Our messages put names between backticks. */
function Prose({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`]*)`/).map((part, at) => (at % 2 ? <code>{part}</code> : part))}</>;
}

export function FileLink({ file, line }: Details): JSX.Element {
  return (
    <a class="path" href={toHref({ file })}>
      {formatPlace({ file, line })}
    </a>
  );
}

/** Shows a long list a stretch at a time. */
export function Paged<T>(props: {
  items: readonly T[];
  size?: number;
  children: (shown: T[]) => ComponentChildren;
}): JSX.Element {
  const { items, size = 50, children } = props;
  const [limit, setLimit] = useState(size);
  return (
    <>
      {children(items.slice(0, limit))}
      {items.length > limit && (
        <button type="button" class="quiet" onClick={() => setLimit(limit * 2)}>
          Show more ({spellNumber(items.length - limit)} left)
        </button>
      )}
    </>
  );
}

export function Problems({ items = [] }: { items?: readonly Diagnostic[] }): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <div class="problems" role="status">
      <Paged items={items} size={20}>
        {(shown) =>
          shown.map(({ severity, message, fix, file, line }) => (
            <p class={`problem ${severity}`}>
              <strong>{severity === "error" ? "Error" : "Warning"}</strong> <Prose text={message} />{" "}
              {file && <FileLink file={file} line={line} />}
              {fix && (
                <span class="fix">
                  <Prose text={fix} />
                </span>
              )}
            </p>
          ))
        }
      </Paged>
    </div>
  );
}

export function Loaded<T>({
  query,
  children,
}: {
  query: Query<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  if (query.errors) return <Problems items={query.errors} />;
  if (query.data === undefined) return <p class="muted loading">Loading…</p>;
  return <>{children(query.data)}</>;
}

export function Field({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="field">
      {/* biome-ignore lint/a11y/noLabelWithoutControl: the control is the child. */}
      <label>
        <span>{label}</span>
        {children}
      </label>
      {hint && <small>{hint}</small>}
    </div>
  );
}

export function Check({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

export function Select(props: {
  value: string;
  options: readonly (readonly [value: string, label: string])[];
  onChange(value: string): void;
}): JSX.Element {
  const { value, options, onChange } = props;
  const all = options.some(([each]) => each === value) ? options : [...options, [value, value]];
  return (
    <select value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {all.map(([each, label]) => (
        <option value={each}>{label}</option>
      ))}
    </select>
  );
}

/** For a field that appears because the user asked for it. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}
