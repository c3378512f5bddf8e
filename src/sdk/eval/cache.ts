import { hash } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { removeFile, writeDerived } from "../../repo/files/write.js";
import { locateShared, readOptional } from "../../repo/git/config.js";
import type { Repository } from "../../repo/git/repository.js";

const answerSchema = z.object({ status: z.int().min(200).max(599), body: z.string() });
export type StoredAnswer = z.output<typeof answerSchema>;

/** Servers' answers, a file each, in the git directory that all work trees share. Of a request, only a hash is kept. */
export class ReplyCache {
  /** A cache that cannot be written costs money later, and nothing now. */
  readonly warnings: Diagnostic[] = [];
  readonly #gitDir: string;

  constructor(repository: Repository) {
    this.#gitDir = locateShared(repository, ".");
  }

  #locate(key: string): string {
    return `promptbook/replies/${hash("sha256", key)}.json`;
  }

  #change(work: () => void): void {
    try {
      work();
    } catch (thrown) {
      this.warnings[0] ??= warning("cache-failed", `A reply could not be cached: ${(thrown as Error).message}`, {
        fix: "Check the permissions of the git directory, and the free disk space.",
      });
    }
  }

  /** A damaged file is as good as absent. */
  read(key: string): StoredAnswer | undefined {
    return answerSchema.safeParse(parseJsonOr(readOptional(join(this.#gitDir, this.#locate(key))), undefined)).data;
  }

  write(key: string, answer: StoredAnswer): void {
    this.#change(() => writeDerived(this.#gitDir, this.#locate(key), JSON.stringify(answer)));
  }

  remove(key: string): void {
    this.#change(() => removeFile(this.#gitDir, this.#locate(key)));
  }
}
