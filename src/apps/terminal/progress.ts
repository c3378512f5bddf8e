const QUIET_MS = 500;
const REDRAW_MS = 100;

/** A line on stderr that counts long work, and is gone at the end. Only on a terminal. */
export function startProgress(what: string): (done: number, total: number) => void {
  let next = performance.now() + QUIET_MS;
  let isShown = false;
  return (done, total) => {
    if ((done < total ? performance.now() < next : !isShown) || !process.stderr.isTTY) return;
    process.stderr.write(`\r\x1b[K${done < total ? `${what}: ${done} of ${total}` : ""}`);
    [next, isShown] = [performance.now() + REDRAW_MS, done < total];
  };
}
