import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { unique } from "../../core/model/collections.js";
import { type Diagnostic, refuse, warning } from "../../core/model/diagnostic.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { setLocalConfig } from "../../repo/git/hooks.js";
import { listIndex } from "../../repo/git/objects.js";
import type { Repository } from "../../repo/git/repository.js";
import { warnOfRewriters } from "./managers.js";
import { findPlaces, HOOK, type Hook } from "./places.js";
import { addBlock, CONFIG_KEYS, FORMER_HOOK, FORWARDER, isEmptyScript, listBlocks, removeBlock } from "./script.js";
import { BIN, spellCommand } from "./self.js";

export interface HookChange {
  /** From the top of the repository. */
  file: string;
  changed: boolean;
  warnings: Diagnostic[];
}

function spellRun(repository: Repository): string {
  return spellCommand(repository, repository.top, "hook run");
}

function giveUp(repository: Repository, { file }: Hook, message: string): never {
  const fix = `Add this line to the end of your pre-commit hook:\n  ${spellRun(repository)} || exit $?`;
  return refuse("hook-not-installed", message, { file, fix });
}

/** The folders that the hooks check, and that are gone. No command can be started there to uninstall their checks. */
async function findGone(repository: Repository, hooks: readonly Hook[]): Promise<string[]> {
  const gone: string[] = [];
  for (const prefix of unique(hooks.flatMap(({ script = "" }) => listBlocks(script)))) {
    const isThere =
      existsSync(join(repository.top, prefix)) || [...(await listIndex({ ...repository, prefix })).tree].length > 0;
    if (!isThere) gone.push(prefix);
  }
  return gone;
}

function describeGone(prefix: string): Diagnostic {
  return warning("book-not-found", `The check of ${prefix}/ was taken out, since that folder is gone.`);
}

/** Returns whether that changed the file. */
function addTo(repository: Repository, hook: Hook, gone: readonly string[]): boolean {
  const { folder, script, isHusky } = hook;
  try {
    const mustMove = script === undefined && exists(folder, HOOK);
    if (mustMove && exists(folder, FORMER_HOOK))
      giveUp(repository, hook, `This hook is no shell script, and ${FORMER_HOOK} is taken.`);
    const text = addBlock(
      mustMove ? FORWARDER : script && gone.reduce(removeBlock, script),
      repository.prefix,
      isHusky,
    );
    if (mustMove) renameSync(join(folder, HOOK), join(folder, FORMER_HOOK));
    if (text !== script) writeFile(folder, HOOK, text, script === undefined ? 0o755 : undefined);
    return text !== script;
  } catch (thrown) {
    const { syscall, code } = thrown as NodeJS.ErrnoException;
    if (syscall === undefined) throw thrown;
    return giveUp(repository, hook, `The hook cannot be written (${code}).`);
  }
}

function warnOfComing({ file, isHusky }: Hook, meanwhile: Hook | undefined): Diagnostic {
  const until = `Git runs this file only once ${isHusky ? "husky" : "the project's install script"} has set it up here.`;
  const fix = "Install the project's packages, and commit this file.";
  if (!meanwhile) return warning("hook-not-active", `${until} Until then, nothing is checked.`, { file, fix });
  return warning("managed-hook", `${until} Until then, the check runs from ${meanwhile.file}.`, { file, fix });
}

export async function installHook(repository: Repository): Promise<HookChange> {
  const { current, shared, coming } = await findPlaces(repository);
  if (current && shared && !coming)
    giveUp(
      repository,
      current,
      "Your global `core.hooksPath` shares this hook with other repositories, so it is left alone.",
    );
  const active = shared ? undefined : current;
  const hooks = [coming, active].flatMap((hook) => hook ?? []);
  const gone = await findGone(repository, hooks);
  const changed = hooks.map((hook) => addTo(repository, hook, gone)).includes(true);
  await setLocalConfig(repository, CONFIG_KEYS.node, process.execPath);
  await setLocalConfig(repository, CONFIG_KEYS.bin, BIN);
  const warnings = [
    ...gone.map(describeGone),
    ...(coming ? [warnOfComing(coming, active)] : []),
    ...(active && !active.isHusky ? warnOfRewriters(repository, active, spellRun(repository)) : []),
  ];
  return { file: hooks[0]?.file ?? HOOK, changed, warnings };
}

/** Returns what is left of the script. */
function removeFrom({ folder, script = "" }: Hook, prefixes: readonly string[]): string {
  const text = prefixes.reduce(removeBlock, script);
  if (text === script) return text;
  if (text === FORWARDER && exists(folder, FORMER_HOOK)) renameSync(join(folder, FORMER_HOOK), join(folder, HOOK));
  else if (isEmptyScript(text)) rmSync(join(folder, HOOK));
  else writeFile(folder, HOOK, text);
  return text;
}

/** Leaves the hooks as they were before `installHook`. */
export async function uninstallHook(repository: Repository): Promise<HookChange> {
  const { current, shared, coming, dormant } = await findPlaces(repository);
  const hooks = [coming, current, dormant].flatMap((hook) => hook ?? []);
  const gone = shared ? [] : await findGone(repository, hooks);
  const texts = hooks.map((hook) => removeFrom(hook, [repository.prefix, ...gone]));
  const changed = hooks.find(({ script = "" }, at) => script !== texts[at]);
  if (changed && !texts.some((text) => text.includes(CONFIG_KEYS.bin)))
    for (const key of Object.values(CONFIG_KEYS)) await setLocalConfig(repository, key);
  return {
    file: (changed ?? hooks[0])?.file ?? HOOK,
    changed: changed !== undefined,
    warnings: gone.map(describeGone),
  };
}
