import { unique } from "../../core/model/collections.js";
import { type Diagnostic, error, fail, PromptbookError } from "../../core/model/diagnostic.js";
import { fetchBlobs, type Unfetched } from "./partial-clone.js";
import type { Repository } from "./repository.js";
import { FETCH_AGAIN, gitBytes } from "./run.js";

export function describeUnfetched({ reason }: Unfetched, file?: string): Diagnostic {
  const message = `This partial clone lacks ${file ? "the file" : "files that are needed"}, and fetching failed.\n${reason}`;
  return error("missing-object", message, { file, fix: FETCH_AGAIN });
}

/** Cuts the output of `cat-file --batch` into blobs. */
export function splitBatch(output: Buffer, oids: readonly string[]): Buffer[] {
  let at = 0;
  return oids.map((oid) => {
    const start = output.indexOf("\n", at) + 1;
    const size = Number(output.toString("latin1", at, start).split(" ")[2]);
    if (!Number.isInteger(size)) {
      fail("missing-object", `The repository lacks the object ${oid}.`, { fix: "Run `git fetch`, then `git fsck`." });
    }
    at = start + size + 1;
    return output.subarray(start, start + size);
  });
}

/** Reads blobs in batches, one process a batch, and each blob once however many revisions hold it. */
export class BlobReader {
  readonly repository: Repository;
  readonly #blobs = new Map<string, Buffer>();

  constructor(repository: Repository) {
    this.repository = repository;
  }

  /** Leaves out those that a partial clone lacks and cannot fetch. */
  async readAvailable(oids: Iterable<string>): Promise<{ blobs: ReadonlyMap<string, Buffer>; unfetched?: Unfetched }> {
    const unread = unique(oids).filter((oid) => !this.#blobs.has(oid));
    const unfetched = await fetchBlobs(this.repository, unread);
    const wanted = unfetched ? unread.filter((oid) => !unfetched.oids.has(oid)) : unread;
    if (wanted.length > 0) {
      const input = `${wanted.join("\n")}\n`;
      const output = await gitBytes(this.repository, ["cat-file", "--batch", "--buffer"], { input });
      for (const [at, bytes] of splitBatch(output, wanted).entries()) this.#blobs.set(wanted[at] as string, bytes);
    }
    return { blobs: this.#blobs, unfetched };
  }

  async read(oids: Iterable<string>): Promise<ReadonlyMap<string, Buffer>> {
    const { blobs, unfetched } = await this.readAvailable(oids);
    if (unfetched) throw new PromptbookError([describeUnfetched(unfetched)]);
    return blobs;
  }
}
