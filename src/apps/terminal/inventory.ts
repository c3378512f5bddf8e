import type { FragmentSummary, Inventory, PromptSummary } from "../../analysis/space/inventory.js";
import { count, listSome, reveal } from "../../core/model/wording.js";
import { indent, joinBlocks, type Style, tabulate } from "./style.js";

function describeInput(name: string, { params }: PromptSummary): string {
  const param = params.find((each) => each.name === name);
  const isNeeded = param?.required && param.default === undefined;
  const facts = [param && param.type !== "string" && !param.fromRun && param.type, isNeeded && "required"].filter(
    Boolean,
  );
  return facts.length > 0 ? `${name} (${facts.join(", ")})` : name;
}

function showPrompt(prompt: PromptSummary, style: Style): string[] {
  const axes = Object.entries(prompt.axes).map(([key, values]) => `${key}=${values.join("|")}`);
  const facts = [
    ["about", prompt.description?.trim().split("\n")[0] ?? ""],
    ["inputs", prompt.inputs.map((name) => describeInput(name, prompt)).join(", ")],
    ["part of", listSome(prompt.usedBy ?? [], 3)],
    ["axes", axes.join("  ")],
    [prompt.kind === "code" ? "samples" : "cases", listSome(prompt.cases, 6)],
  ].filter(([, value]) => value !== "");
  const note = prompt.broken ? style.red("  broken") : prompt.kind === "code" ? "  built in code" : "";
  return [
    `${style.bold(reveal(prompt.name))}  ${style.dim(reveal(prompt.file))}${note}`,
    ...indent(
      tabulate(
        facts.map((row) => row.map(reveal)),
        (cell, column) => (column === 0 ? style.dim(cell) : cell),
      ),
    ),
  ];
}

function describeUse({ usedBy }: FragmentSummary): string {
  if (usedBy.length === 0) return "unused";
  return usedBy.length === 1 ? usedBy.join() : `${count(usedBy.length, "prompt")}: ${listSome(usedBy, 3)}`;
}

export function showInventory({ prompts, fragments }: Inventory, style: Style): string {
  const uses = tabulate(fragments.map((fragment) => [fragment.id, describeUse(fragment)].map(reveal)));
  return joinBlocks([
    ...prompts.map((prompt) => showPrompt(prompt, style)),
    uses.length > 0 && [style.bold("Fragments, and who uses them"), ...indent(uses)],
    `${count(prompts.length, "prompt")}, ${count(fragments.length, "fragment")}.`,
  ]);
}
