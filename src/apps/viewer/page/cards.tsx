import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { lookUpText } from "../../../core/model/context.js";
import { SPECIAL } from "../../../core/model/params.js";
import type { Card } from "../server/cards.js";
import type { OpenContext } from "./controls.js";
import { ItemForm, type ItemTarget } from "./item-form.js";
import { Check, Field, Select } from "./parts.js";

interface Props {
  prompt: string;
  stamp: string;
  context: OpenContext;
}

function listModes(longest: number): [string, string][] {
  const upTo = (make: (at: number) => [string, string]): [string, string][] =>
    Array.from({ length: longest }, (_, at) => make(at));
  return [
    ["all", "all"],
    ["none", "none"],
    ...upTo((at) => [`index:${at}`, `only no. ${at + 1}`]),
    ...upTo((at) => [`random:${at + 1}`, `${at + 1} at random`]),
  ];
}

function SectionCard({ card, prompt, stamp, context }: Props & { card: Card }): JSX.Element {
  const { name, pickOne, items, lists, slider, variables, drawn } = card;
  const [target, setTarget] = useState<ItemTarget>();
  // The card lags behind the context by one request.
  const current = <T,>(key: string, known: T): T => (context.values[key] as T | undefined) ?? known;
  const selected = [current(`selections.${name}`, card.selected)].flat();
  const pick = (key: string, isOn: boolean): void =>
    context.set(
      `selections.${name}`,
      pickOne ? key : [...selected.filter((each) => each !== key), ...(isOn ? [key] : [])],
    );
  const toggle = (label: string, key: string, known: boolean): JSX.Element => (
    <Check label={label} checked={String(current(key, known)) === "true"} onChange={(isOn) => context.set(key, isOn)} />
  );
  const blank = Object.entries(items[0]?.fields ?? { id: "", text: "" }).map(([key, value]) => [
    key,
    Array.isArray(value) ? [] : "",
  ]);

  return (
    <fieldset class="card section">
      <legend>{name}</legend>
      {items.map(({ key, fields }, index) => (
        <div class="heading">
          <label class="check">
            <input
              type={pickOne ? "radio" : "checkbox"}
              name={name}
              disabled={key === undefined}
              checked={key !== undefined && selected.includes(key)}
              onChange={(event) => pick(key ?? "", event.currentTarget.checked)}
            />
            {key ?? `no. ${index + 1}`}
          </label>
          <button
            type="button"
            class="quiet end"
            aria-label={`Edit ${key ?? index + 1}`}
            onClick={() => setTarget({ prompt, stamp, section: name, index, fields })}
          >
            Edit
          </button>
        </div>
      ))}
      <button
        type="button"
        class="quiet"
        onClick={() => setTarget({ prompt, stamp, section: name, fields: { id: "", ...Object.fromEntries(blank) } })}
      >
        + Add an item
      </button>
      {items.length > 1 && toggle("Draw one at random", `section_random.${name}`, card.random)}
      {lists.map(({ field, mode, longest }) => {
        const key = `array_modes.${name}.${field}`;
        return (
          <Field label={field}>
            <Select
              value={current(key, mode)}
              options={listModes(longest)}
              onChange={(next) => context.set(key, next)}
            />
          </Field>
        );
      })}
      {slider && (
        <>
          <Field label={`Intensity: ${slider.value}`}>
            <input
              type="range"
              min={1}
              max={10}
              value={current(`sliders.${name}`, slider.value)}
              onInput={(event) => context.set(`sliders.${name}`, event.currentTarget.valueAsNumber)}
            />
          </Field>
          {toggle("Draw it at random", `slider_random.${name}`, slider.random)}
        </>
      )}
      {variables.map(({ key, name: label, value, fallback }) => (
        <Field label={label}>
          <input
            value={current(key, value)}
            placeholder={fallback}
            onInput={(event) => context.set(key, event.currentTarget.value)}
          />
        </Field>
      ))}
      {drawn.length > 0 && <p class="drawn">This roll drew: {drawn.join("; ")}</p>}
      {target && <ItemForm target={target} onClose={() => setTarget(undefined)} />}
    </fieldset>
  );
}

export function Cards({ cards, seed, ...props }: Props & { cards: Card[]; seed?: string }): JSX.Element {
  const { context } = props;
  return (
    <>
      <div class="picker">
        <Field label="Seed">
          <input
            value={lookUpText(context.values, SPECIAL.seed) ?? ""}
            placeholder={seed}
            onInput={(event) => context.set(SPECIAL.seed, event.currentTarget.value || undefined)}
          />
        </Field>
        <button type="button" onClick={() => context.set(SPECIAL.seed, String(Math.ceil(Math.random() * 1e6)))}>
          Re-roll
        </button>
      </div>
      {cards.map((card) => (
        <SectionCard key={card.name} card={card} {...props} />
      ))}
    </>
  );
}
