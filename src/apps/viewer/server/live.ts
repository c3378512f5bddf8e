import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { remember } from "../../../core/model/collections.js";
import { refuse } from "../../../core/model/diagnostic.js";
import { pinFiles } from "../../../repo/files/source.js";
import { findGitDir, findRepository } from "../../../repo/git/repository.js";
import { requirePrompts } from "../../../repo/load/load.js";
import type { Project, State } from "../../../repo/project.js";
import { foldersOf, watchAndRun } from "../../../repo/watch.js";

const SLICE_MS = 15;

/** Awaited between the steps of long work. It lets requests in, and throws once the files have changed. */
export type Pace = (done: number, total: number) => Promise<void>;

/** The project as the viewer last read it, and what has been worked out from that. */
export class LiveProject {
  readonly project: Project;
  /** Goes up whenever the files may have changed. */
  version = 0;
  /** Of the long work that is under way. */
  readonly progress = new Map<string, { done: number; total: number }>();
  #results = new Map<string, Promise<unknown>>();

  constructor(project: Project) {
    this.project = project;
  }

  get inGit(): boolean {
    return findRepository(this.project.root) !== undefined;
  }

  /** Does `work` once for each version. */
  once<T>(name: string, work: (pace: Pace) => Promise<T>): Promise<T> {
    const { version } = this;
    let due = 0;
    const pace: Pace = async (done, total) => {
      if (performance.now() < due) return;
      await setImmediate();
      if (version !== this.version) refuse("superseded", "The files have changed.");
      this.progress.set(name, { done, total });
      due = performance.now() + SLICE_MS;
    };
    return remember(this.#results, name, () => work(pace).finally(() => this.progress.delete(name))) as Promise<T>;
  }

  load(): Promise<State> {
    return this.once("Reading", async () => this.project.loadState(pinFiles(await this.project.open())));
  }

  forget(): void {
    this.version++;
    this.#results = new Map();
  }

  /** Follows the files and the commits, for good. It fails only at the start, if there is no book. */
  watch(onReady: () => void): Promise<never> {
    const history = this.inGit ? [join(findGitDir(this.project.repository), "logs")] : [];
    let isReady = false;
    return watchAndRun(this.project, async () => {
      this.forget();
      if (!isReady) {
        requirePrompts((await this.load()).book);
        isReady = true;
        onReady();
      }
      return [...history, ".promptbook", ...foldersOf((await this.load().catch(() => undefined))?.book)];
    });
  }
}
