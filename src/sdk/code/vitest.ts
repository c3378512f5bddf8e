import { dirname, join } from "node:path";
import { expect } from "vitest";
import type { Context } from "../../core/model/context.js";
import { withChoices } from "../../core/model/params.js";
import { partsSent } from "../../core/model/rendered.js";
import { joinPath } from "../../formats/common/paths.js";
import { CODE_FOLDER, encodeSnapshot } from "../../formats/snapshot.js";
import { loadConfig } from "../../repo/load/settings.js";
import { Project } from "../../repo/project.js";
import { snapshotPath } from "../../review/snapshot/paths.js";
import type { CodePrompt, Values } from "./prompt.js";

/** Compares a render with its golden file among the project's snapshots. `vitest -u` accepts a change. */
export async function expectSnapshot<Input>(
  prompt: CodePrompt<Input>,
  name: string,
  ...rest: [...Values<Input>, options?: { open?: string[] }]
): Promise<void> {
  const [values, options] = rest as unknown as [Context?, { open?: string[] }?];
  const rendered = (prompt as CodePrompt<Context>).render(values, { ...options, strict: true });
  const nearest = new Project(dirname(expect.getState().testPath ?? "."));
  const hasConfig = (await (await nearest.open()).list("promptbook.json")).length > 0;
  const project = hasConfig ? nearest : new Project(".");
  const { snapshotsDir } = await loadConfig(await project.open());

  const { bound, scoped = [], tag } = prompt.state;
  const given = { ...bound, ...values, ...Object.fromEntries([...scoped].map(([path, own]) => [`@${path}`, own])) };
  const context = withChoices(JSON.parse(JSON.stringify(given)), { tag, ...options });
  const text = encodeSnapshot({ prompt: prompt.name, case: name, context, messages: partsSent(rendered) });
  await expect(text).toMatchFileSnapshot(
    join(project.root, snapshotPath(joinPath(snapshotsDir, CODE_FOLDER), prompt.name, name)),
  );
}
