import { createContext, type JSX } from "preact";
import { useContext } from "preact/hooks";
import type { Marked } from "../server/overview.js";

export const MARKS = {
  changed: "Differs from the last commit",
  failing: "Does not render, or breaks a rule",
  stale: "A snapshot or an override is out of date",
} as const;

export type Mark = keyof typeof MARKS;
export type MarksOf = (kind: keyof Marked, name: string) => Mark[];

export function indexMarks(marked: Partial<Record<Mark, Marked>>): MarksOf {
  const keys = Object.entries(marked).flatMap(([mark, kinds]) =>
    Object.entries({ ...kinds }).flatMap(([kind, names]) => names.map((name) => `${mark} ${kind} ${name}`)),
  );
  const index = new Set(keys);
  return (kind, name) => (Object.keys(MARKS) as Mark[]).filter((mark) => index.has(`${mark} ${kind} ${name}`));
}

export const Marking = createContext<MarksOf>(() => []);

export function Marks({ kind, name }: { kind: keyof Marked; name: string }): JSX.Element {
  return (
    <>
      {useContext(Marking)(kind, name).map((mark) => (
        <>
          {" "}
          <span class={`mark ${mark}`} title={MARKS[mark]}>
            {mark}
          </span>
        </>
      ))}
    </>
  );
}
