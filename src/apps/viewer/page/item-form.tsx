import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { call, type Input, useAction } from "./api.js";
import { Field, Problems } from "./parts.js";

/** An item of a registry as it was when its form opened. A new one has no `index`. */
export type ItemTarget = Input<"saveItem">;

function ListField({
  name,
  entries,
  onChange,
}: {
  name: string;
  entries: string[];
  onChange(entries: string[]): void;
}): JSX.Element {
  return (
    <fieldset>
      <legend>{name}</legend>
      {entries.map((entry, at) => (
        <div class="picker">
          <textarea
            rows={1}
            aria-label={`${name} ${at + 1}`}
            value={entry}
            onInput={(event) => onChange(entries.with(at, event.currentTarget.value))}
          />
          <button
            type="button"
            aria-label={`Remove ${name} ${at + 1}`}
            onClick={() => onChange(entries.toSpliced(at, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      <button type="button" class="quiet" onClick={() => onChange([...entries, ""])}>
        + Add to {name}
      </button>
    </fieldset>
  );
}

export function ItemForm({ target, onClose }: { target: ItemTarget; onClose(): void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [fields, setFields] = useState(target.fields);
  const { run, errors } = useAction();
  useEffect(() => dialog.current?.showModal(), []);
  const isNew = target.index === undefined;
  const save = run(async () => {
    const filled = Object.entries(fields).filter(([, value]) => !isNew || value !== "");
    await call("saveItem", { ...target, fields: Object.fromEntries(filled) });
    dialog.current?.close();
  });
  const title = `${isNew ? "A new item of" : "An item of"} ${target.section}`;
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form onSubmit={save}>
        <h2>{title}</h2>
        {Object.entries(fields).map(([name, value]) =>
          Array.isArray(value) ? (
            <ListField name={name} entries={value} onChange={(entries) => setFields({ ...fields, [name]: entries })} />
          ) : (
            <Field label={name}>
              <textarea
                rows={1}
                value={value}
                onInput={(event) => setFields({ ...fields, [name]: event.currentTarget.value })}
              />
            </Field>
          ),
        )}
        <Problems items={errors} />
        <div class="buttons">
          <button type="submit" class="primary">
            Save to the registry
          </button>
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        </div>
      </form>
    </dialog>
  );
}
