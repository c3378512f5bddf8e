import * as z from "zod";
import { confinePath } from "../../formats/common/paths.js";
import { provide, resourceKey } from "./resources.js";
import { type Section, section, tool } from "./section.js";

/** Text by path. It is in memory: a model never touches the disk. */
export type Filesystem = Map<string, string>;

export const filesystem = resourceKey<Filesystem>("filesystem");

function toPath(written: string): string {
  const path = confinePath(".", written);
  if (path === undefined || path === ".") throw new Error(`${written} is no path of a file in the workspace.`);
  return path;
}

function requireFile(files: Filesystem, written: string): string {
  if (!files.has(toPath(written))) throw new Error(`There is no file ${written}.`);
  return toPath(written);
}

const path = z.string().describe("From the top of the workspace.");

export interface WorkspaceOptions {
  key?: string;
  /** What each run starts with. */
  files?: Readonly<Record<string, string>>;
  /** Gets the files as the run leaves them. */
  onClose?(files: Record<string, string>): unknown;
}

/** A section with tools to list, read, write and delete files. Other tools can ask for `filesystem` too. */
export function workspace({ key = "workspace", files = {}, onClose }: WorkspaceOptions = {}): Section<unknown> {
  const provider = provide(filesystem, {
    eager: true,
    create: () => new Map(Object.entries(files).map(([name, text]) => [toPath(name), text])),
    snapshot: (current) => [...current],
    restore: (current, saved) => {
      current.clear();
      for (const [name, text] of saved) current.set(name, text);
    },
    close: (current) => onClose?.(Object.fromEntries(current)),
  });
  const tools = [
    tool({
      name: "list_files",
      description: "Lists the files of the workspace.",
      execute: async (_, { get }) => [...(await get(filesystem)).keys()].sort(),
    }),
    tool({
      name: "read_file",
      description: "Returns a file's text.",
      parameters: z.object({ path }),
      execute: (input, { get }) => get(filesystem).then((current) => current.get(requireFile(current, input.path))),
    }),
    tool({
      name: "write_file",
      description: "Creates a file, or replaces its text.",
      parameters: z.object({ path, text: z.string() }),
      execute: (input, { get }) =>
        get(filesystem).then((current) => current.set(toPath(input.path), input.text) && "Written."),
    }),
    tool({
      name: "delete_file",
      description: "Deletes a file.",
      parameters: z.object({ path }),
      execute: (input, { get }) =>
        get(filesystem).then((current) => current.delete(requireFile(current, input.path)) && "Deleted."),
    }),
  ];
  return section({
    key,
    title: "Workspace",
    template: "You have a workspace of files. Use the tools to read and change them.",
    resources: [provider],
    tools,
  });
}
