// One render in process: every fixture of the book in turn, by its prompt's name.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { mediansInTurn, report, timePass } from "./measure.js";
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

  const [mine, theirs] = await mediansInTurn(
    sides.map((render) => () => (timePass(fixtures, render) * 1e6) / fixtures.length),
  );
  report("one render, in process", `${mine.toFixed(1)} µs`, "the peer's", `${theirs.toFixed(1)} µs`, mine / theirs, 1);
}
