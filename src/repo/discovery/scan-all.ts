// Scans many files of code. Parsing is most of the work, so a large repository gets a second thread.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Memo } from "../../formats/common/memo.js";
import { type CodeText, keepScan, scanFile } from "../../formats/source-code/file.js";
import type { Parsed } from "../../formats/source-code/parse.js";
import type { Scan } from "../../formats/source-code/scan.js";
import { PACKAGE } from "../package.js";

export interface ScanJob {
  files: readonly CodeText[];
  /** The next file that no thread has taken. */
  next: Int32Array;
}

/** Below this many characters, the work is done before a thread has started. */
const MUCH = 2_000_000;

/** Nearly all that a scan makes is soon garbage, for which V8 would keep a hundred megabytes. */
const SMALL_HEAP = { maxYoungGenerationSizeMb: 6 };

/** Takes files until none is left. It gives the scans by the files' places. */
export async function takeFiles({ files, next }: ScanJob, memo: Memo): Promise<Map<number, Parsed<Scan>>> {
  const scans = new Map<number, Parsed<Scan>>();
  for (let at = Atomics.add(next, 0, 1); at < files.length; at = Atomics.add(next, 0, 1))
    scans.set(at, await scanFile(files[at] as CodeText, memo, "prompts"));
  return scans;
}

export async function scanAll(files: readonly CodeText[], memo: Memo): Promise<Parsed<Scan>[]> {
  const job: ScanJob = { files, next: new Int32Array(new SharedArrayBuffer(4)) };
  const isMuch = availableParallelism() > 1 && files.reduce((sum, { text }) => sum + text.length, 0) > MUCH;
  const worker = isMuch
    ? new Worker(new URL("dist/repo/discovery/scan-thread.js", PACKAGE), {
        workerData: job,
        resourceLimits: SMALL_HEAP,
      })
    : undefined;
  // If the thread fails, what it had taken is scanned here.
  const answer = worker && once(worker, "message").catch(() => []);
  const own = await takeFiles(job, memo);
  const [others]: (typeof own | undefined)[] = own.size < files.length ? ((await answer) ?? []) : [];
  void worker?.terminate();
  return Promise.all(
    files.map((file, at) => {
      const scan = others?.get(at);
      return scan ? keepScan(file, memo, scan) : scanFile(file, memo, "prompts");
    }),
  );
}
