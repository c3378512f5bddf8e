import { expect, test } from "vitest";
import { ANSWER, makeSnapshotted, REPLY } from "../support/history.js";
import { BOOK, makeFolder } from "../support/project.js";

/** Preloaded into the binary. Prints each file that is renamed into place, and whether it was synced first. */
const SPY = `
const fs = require("node:fs");
const { fsyncSync, renameSync } = fs;
const synced = new Set();
fs.fsyncSync = (descriptor) => (synced.add(fs.fstatSync(descriptor).ino), fsyncSync(descriptor));
fs.renameSync = (from, to) => {
  console.error(synced.delete(fs.statSync(from).ino) ? "synced" : "unsynced", require("node:path").relative(".", to));
  renameSync(from, to);
};`;

test("sources and overrides are synced before the rename, and snapshots are not", () => {
  const project = makeSnapshotted({ ...BOOK, [REPLY]: `version: 1.0.0\n${BOOK[REPLY]}` });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(makeFolder({ "spy.cjs": SPY }).path("spy.cjs"))}` };
  const renames = (command) => project.run(command, { env }).stderr.match(/^(un)?synced [^.].*/gm);
  const snapshots = ["plain", "short"].map((name) => `unsynced __snapshots__/reply/${name}.txt`);

  project.write({ [ANSWER]: "New." });
  expect(renames("commit -m New --bump minor")).toEqual([`synced ${REPLY}`, ...snapshots]);
  project.write({ [ANSWER]: "Newer." });
  expect(renames("snapshot --update")).toEqual(snapshots);
  expect(renames("override set reply answer --tag b --text Hi.")).toEqual(["synced prompts/overrides/reply/b.yaml"]);
});
