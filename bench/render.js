// One render in process: every fixture of the book in turn, by its prompt's name.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { median, report } from "./measure.js";
import { installPeer, makeBook } from "./setup.js";

export async function benchRender() {
  const dir = makeBook(200);
  const ours = await import("../dist/sdk/index.js");
  const peer = await import(
    pathToFileURL(join(installPeer(), "node_modules/@markbrutx/promptbook-core/dist/index.js"))
  );
  const [myBook, theirBook, fixtures] = [
    await ours.loadBook(dir),
    await peer.loadPrompts(dir),
    await peer.loadFixtures(dir),
  ];
  const sides = [
    ({ prompt, context }) => ours.resolve(myBook, prompt, context).text,
    ({ prompt, context }) => peer.resolveBook(theirBook, prompt, context).text,
  ];
  if (fixtures.some((each) => sides[0](each) !== sides[1](each))) throw new Error("The two sides render differently.");

  const time = (render) => {
    const start = performance.now();
    // V8 joins a string only when it is read.
    for (const fixture of fixtures) Buffer.byteLength(render(fixture));
    return ((performance.now() - start) * 1000) / fixtures.length;
  };
  const rounds = Array.from({ length: 61 }, () => sides.map(time)).slice(10);
  const [mine, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
  report("one render, in process", `${mine.toFixed(1)} µs`, "the peer's", `${theirs.toFixed(1)} µs`, mine / theirs, 1);
}
