import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import type { Content } from "../../formats/common/text.js";
import { readHeader } from "../../formats/snapshot.js";
import { layOver } from "../../repo/files/content/sparse.js";
import { spellUnflagging } from "../../repo/files/flagged.js";
import type { Source } from "../../repo/files/source.js";
import { exists } from "../../repo/files/write.js";
import { listIndex, type Tree } from "../../repo/git/objects.js";
import { hasFlags } from "../../repo/git/skipped.js";
import { Project, WORK_TREE } from "../../repo/project.js";

const isSnapshot = (content: Content | undefined): boolean =>
  typeof content === "string" && readHeader(content) !== undefined;

/** A project whose work tree lacks the edits that the user has told git to overlook, as `git commit -a` would. */
export class ProjectAsGitSeesIt extends Project {
  /** A warning for each such edit to a file that was read. */
  readonly overlooked = new Map<string, Diagnostic>();

  override async open(revision: string = WORK_TREE): Promise<Source> {
    const disk = await super.open(revision);
    if (revision !== WORK_TREE || !(await hasFlags(this.repository))) return disk;
    const { tree } = await listIndex(this.repository);
    const flagged = new Map([...tree].filter(([, { flags }]) => flags));
    return layOver(disk, flagged, this.#compareWith(disk, flagged));
  }

  #compareWith(disk: Source, flagged: Tree): Source {
    const stored = this.openTree(flagged);
    const read: Source["read"] = async (paths) => {
      const contents = await stored.read(paths);
      for (const [file, content] of await disk.read(paths.filter((path) => exists(this.root, path)))) {
        const flags = flagged.get(file)?.flags ?? [];
        // A snapshot holds nothing of the user's own, and is brought up to date like any other.
        if (isSnapshot(content)) contents.set(file, content);
        else if (typeof content === "string" && content !== contents.get(file)) {
          const message = `Your edits to this file are not committed, because it is marked ${flags.join(" and ")}.`;
          const fix = `To commit them, run this in the project's folder: ${spellUnflagging(file, flags)}`;
          this.overlooked.set(file, warning("skipped-file", message, { file, fix }));
        }
      }
      return contents;
    };
    return { ...stored, read };
  }
}
