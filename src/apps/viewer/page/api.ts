import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { type Diagnostic, error, explainThrown, PromptbookError } from "../../../core/model/diagnostic.js";
import type { Routes } from "../server/routes.js";

export type Input<Name extends keyof Routes> = NonNullable<Routes[Name]["input"]>;
export type Output<Name extends keyof Routes> = Awaited<ReturnType<Routes[Name]["call"]>>;

/** Takes the token out of the address, so that a link or a screenshot does not give it away. */
export function keepToken(): void {
  const token = new URLSearchParams(location.search).get("token");
  if (token === null) return;
  localStorage.setItem("token", token);
  history.replaceState(null, "", `/${location.hash}`);
}

export async function call<Name extends keyof Routes>(name: Name, input: Input<Name>): Promise<Output<Name>> {
  const headers = { authorization: `Bearer ${localStorage.getItem("token")}`, "content-type": "application/json" };
  const response = await fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(input) }).catch(() => {
    throw new PromptbookError([error("offline", "The viewer has stopped.", { fix: "Start `promptbook view` again." })]);
  });
  const body = await response.json();
  if (!response.ok) throw new PromptbookError(body.diagnostics);
  return body;
}

/** Every query is asked again when `version` changes. `refresh` finds that out at once, after a write. */
export const Files = createContext({ version: 0, refresh: async (): Promise<void> => {} });

export interface Query<T> {
  data?: T;
  errors?: Diagnostic[];
  /** `data` may then be the answer to an earlier input. */
  busy: boolean;
}

/** One request is out at a time, and the next is for the latest input, so typing never builds a queue. */
export function useQuery<Name extends keyof Routes>(name: Name, input: Input<Name>): Query<Output<Name>> {
  const key = JSON.stringify([useContext(Files).version, input]);
  const [answer, setAnswer] = useState<Omit<Query<Output<Name>>, "busy"> & { key?: string }>({});
  const isOut = useRef(false);
  useEffect(() => {
    if (isOut.current || answer.key === key) return;
    isOut.current = true;
    call(name, input)
      .then(
        (data) => ({ data }),
        (thrown) => (thrown.code === "superseded" ? answer : { errors: explainThrown(thrown) }),
      )
      .then((next) => {
        isOut.current = false;
        setAnswer({ ...next, key });
      });
  }, [key, answer]);
  return { ...answer, busy: answer.key !== key };
}

export interface Action {
  /** For a form's submit or a button's click. */
  run(work: () => Promise<unknown>): (event: Event) => Promise<void>;
  errors: Diagnostic[];
  busy: boolean;
}

export function useAction(): Action {
  const { refresh } = useContext(Files);
  const [state, setState] = useState<Omit<Action, "run">>({ errors: [], busy: false });
  const run: Action["run"] = (work) => async (event) => {
    event.preventDefault();
    if (state.busy) return;
    setState({ errors: [], busy: true });
    const errors = await work().then(() => [], explainThrown);
    await refresh();
    setState({ errors, busy: false });
  };
  return { ...state, run };
}
