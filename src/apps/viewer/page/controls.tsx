import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type Context, lookUpText } from "../../../core/model/context.js";
import { parseJsonOr } from "../../../core/render/params/convert.js";
import type { Control } from "../server/controls.js";
import type { PromptFacts, Shot } from "../server/prompt.js";
import { call, useAction } from "./api.js";
import { Field, Problems, Select } from "./parts.js";
import { amend, type Place, type Side, toShot } from "./place.js";

export interface OpenContext {
  values: Context;
  /** `undefined` unsets it. */
  set(key: string, value: unknown): void;
}

/** The context of one side: its case's, until a control changes it and it goes into the address. */
export function openContext({ cases }: PromptFacts, place: Place, side: Side = ""): OpenContext {
  const shot = toShot(place, side);
  const values = shot.context ?? cases.find(({ name }) => name === (shot.case ?? name))?.context ?? {};
  return { values, set: (key, value) => amend({ [`ctx${side}`]: JSON.stringify({ ...values, [key]: value }) }) };
}

export function CasePicker({
  facts: { cases },
  place,
  side = "",
}: {
  facts: PromptFacts;
  place: Place;
  side?: Side;
}): JSX.Element {
  return (
    <div class="picker">
      <Field label="Case">
        <Select
          value={place[`case${side}`] ?? cases[0]?.name ?? ""}
          options={cases.map(({ name, origin }) => [name, origin === "generated" ? `${name} (generated)` : name])}
          onChange={(name) => amend({ [`case${side}`]: name, [`ctx${side}`]: undefined })}
        />
      </Field>
      {place[`ctx${side}`] && (
        <button type="button" onClick={() => amend({ [`ctx${side}`]: undefined })}>
          Reset
        </button>
      )}
    </div>
  );
}

/** What is typed stays as it is, and counts once it parses. */
function JsonField(props: {
  label: string;
  hint?: string;
  value: unknown;
  onChange(value: unknown): void;
}): JSX.Element {
  const { label, hint, value, onChange } = props;
  const spelled = JSON.stringify(value, null, 2) ?? "";
  const [typed, setTyped] = useState<{ text: string; stands: string }>();
  const text = typed?.stands === spelled ? typed.text : spelled;
  const isBad = (each: string): boolean => each.trim() !== "" && parseJsonOr(each, undefined) === undefined;
  const take = (next: string): void => {
    const parsed = isBad(next) ? value : parseJsonOr(next, undefined);
    setTyped({ text: next, stands: JSON.stringify(parsed, null, 2) ?? "" });
    if (!isBad(next)) onChange(parsed);
  };
  return (
    <Field label={label} hint={isBad(text) ? "This is not JSON yet, so the last value holds." : hint}>
      <textarea
        class="json"
        rows={Math.min(text.split("\n").length, 10)}
        value={text}
        placeholder="not set"
        spellcheck={false}
        aria-invalid={isBad(text)}
        onInput={(event) => take(event.currentTarget.value)}
      />
    </Field>
  );
}

export function Controls({ controls, context }: { controls: readonly Control[]; context: OpenContext }): JSX.Element {
  return (
    <>
      {controls.map(({ key, label, hint, fallback, options, isJson }) => {
        const value = lookUpText(context.values, key) ?? "";
        const unset = fallback === undefined ? "not set" : `default: ${fallback}`;
        if (isJson)
          return (
            <JsonField
              key={key}
              label={label}
              hint={hint}
              value={context.values[key]}
              onChange={(next) => context.set(key, next)}
            />
          );
        return (
          <Field key={key} label={label} hint={hint}>
            {options ? (
              <Select
                value={value}
                options={[["", `(${unset})`], ...options.map((option) => [option.label, option.label] as const)]}
                onChange={(picked) => context.set(key, options.find((option) => option.label === picked)?.value)}
              />
            ) : (
              <textarea
                rows={1}
                value={value}
                placeholder={unset}
                onInput={(event) => context.set(key, event.currentTarget.value || undefined)}
              />
            )}
          </Field>
        );
      })}
    </>
  );
}

export function SaveFixture({ shot }: { shot: Shot }): JSX.Element {
  const [name, setName] = useState("");
  const [saved, setSaved] = useState("");
  const { run, errors } = useAction();
  const save = run(async () => {
    setSaved("");
    const fixture = await call("saveFixture", { ...shot, name });
    setName("");
    setSaved(fixture.file);
    amend({ case: fixture.name, ctx: undefined });
  });
  return (
    <form class="save" onSubmit={save}>
      <div class="picker">
        <Field label="Keep as a fixture">
          <input required value={name} placeholder="its name" onInput={(event) => setName(event.currentTarget.value)} />
        </Field>
        <button type="submit">Save</button>
      </div>
      <Problems items={errors} />
      <small role="status">{saved && `Saved ${saved}`}</small>
    </form>
  );
}
