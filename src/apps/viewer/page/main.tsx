import { type JSX, render } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { type Diagnostic, explainThrown } from "../../../core/model/diagnostic.js";
import { spellNumber } from "../../../core/model/wording.js";
import { call, Files, keepToken, type Output } from "./api.js";
import { App } from "./app.js";
import { Problems } from "./parts.js";

// Asking now and then holds no connection open, of which a browser allows six for all its tabs.
const PULSE_MS = 400;

/** Keeps the page in step with the files. */
function Root(): JSX.Element {
  const [pulse, setPulse] = useState<Output<"pulse">>();
  const [errors, setErrors] = useState<Diagnostic[]>();
  const refresh = async (): Promise<void> => {
    try {
      const next = await call("pulse", {});
      setPulse((last) => (JSON.stringify(last) === JSON.stringify(next) ? last : next));
      setErrors(undefined);
    } catch (thrown) {
      setErrors(explainThrown(thrown));
    }
  };
  useEffect(() => {
    const beat = (): unknown =>
      (document.hidden ? Promise.resolve() : refresh()).then(() => setTimeout(beat, PULSE_MS));
    beat();
  }, []);
  const version = pulse?.version;
  const app = useMemo(
    () =>
      version !== undefined && (
        <Files.Provider value={{ version, refresh }}>
          <App />
        </Files.Provider>
      ),
    [version],
  );
  const [work, steps] = pulse?.progress[0] ?? [];
  return (
    <>
      {app}
      <div class="toast">
        <Problems items={errors} />
        {steps && !errors && (
          <p class="progress">
            {work}: {spellNumber(steps.done)} of {spellNumber(steps.total)}
          </p>
        )}
      </div>
    </>
  );
}

keepToken();
render(<Root />, document.body);
