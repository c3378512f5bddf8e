// `diff` over every variant of a real book, against rendering one prompt of it.
import { appendFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, run, scratch } from "./measure.js";

export async function benchVariants() {
  const corpus = process.env.PROMPTBOOK_CORPUS;
  if (!corpus) return console.error("Skipped `variants`, which needs PROMPTBOOK_CORPUS.");
  const cwd = join(scratch, "variants");
  cpSync(join(corpus, "books/sports-broadcast"), cwd, { recursive: true });
  for (const args of ["init -q", "add -A", "commit -qm Start"]) run("git", args.split(" "), { cwd });
  appendFileSync(join(cwd, "fragments/persona.md"), "One more line.\n");

  const { groups } = JSON.parse(run(process.execPath, promptbook(cwd, "diff", "--json").args, { cwd }));
  const changed = groups[0].variants.reduce((sum, reach) => sum + reach.changed, 0);
  const work = `\`diff\`, ${changed.toLocaleString("en-US")} variants changed`;
  await compare(work, promptbook(cwd, "diff"), "one `resolve`", promptbook(cwd, "resolve", "social-post"), 4);
}
