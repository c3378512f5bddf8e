import { readInMemory } from "./memory.js";

/** A project whose one prompt is the file `main`. */
export function toProject(syntax, files, options = {}) {
  return { ...files, "promptbook.json": JSON.stringify({ sources: [{ files: "main", syntax, ...options }] }) };
}

export async function loadTemplate(syntax, files, options = {}) {
  return (await readInMemory(toProject(syntax, files, options))).prompts[0] as any;
}
