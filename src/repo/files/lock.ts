import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { lock } from "proper-lockfile";
import { refuse } from "../../core/model/diagnostic.js";

/** A lock that its owner has not touched for this long belongs to a process that was killed. */
const STALE_MS = 10_000;

/** Runs `work` while no other process that asks for this folder does. For reading a file, changing it and writing it back. */
export async function withLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(folder, { recursive: true });
  const lockfilePath = join(folder, ".promptbook.lock");
  const retries = { retries: 600, minTimeout: 25, maxTimeout: 100, randomize: true };
  const release = await lock(folder, { lockfilePath, stale: STALE_MS, retries, onCompromised: () => {} }).catch(
    (thrown) => {
      if (thrown.code !== "ELOCKED") throw thrown;
      return refuse("locked", "Another promptbook has been writing here for a minute.", {
        fix: `Wait for it, or delete ${lockfilePath}.`,
      });
    },
  );
  try {
    return await work();
  } finally {
    await release().catch(() => {});
  }
}
