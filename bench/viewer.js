// What a control of the viewer waits for, on a large book against a small one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { median, promptbook, report } from "./measure.js";
import { makeBook } from "./setup.js";

async function timeRenders(cwd) {
  const child = spawn(process.execPath, promptbook(cwd, "view").args, { cwd });
  const url = new URL(String(await once(child.stdout, "data")));
  const headers = { authorization: `Bearer ${url.searchParams.get("token")}` };
  const times = [];
  for (let round = 0; round < 400; round++) {
    const body = JSON.stringify({ prompt: `flow-${round % 200}`, context: { tier: "vip" } });
    const start = performance.now();
    const { layout } = await (await fetch(new URL("/api/render", url), { method: "POST", headers, body })).json();
    if (!layout) throw new Error("The viewer rendered nothing.");
    times.push(performance.now() - start);
  }
  child.kill();
  return median(times);
}

export async function benchViewer() {
  const [large, small] = [await timeRenders(makeBook(2000)), await timeRenders(makeBook(200))];
  report(
    "one render in the viewer, 2,000 prompts",
    `${large.toFixed(1)} ms`,
    "200 prompts",
    `${small.toFixed(1)} ms`,
    large / small,
    2,
  );
}
