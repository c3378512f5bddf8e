// Prints the table of docs/performance.md, and exits with 1 if a ratio is over its limit.
// Usage: npm run bench [-- NAME...]

import { availableParallelism, cpus } from "node:os";
import { benchCode } from "./code.js";
import { benchGrowth, benchLarge, benchResolve } from "./commands.js";
import { benchLog } from "./log.js";
import { benchRender } from "./render.js";
import { benchScale, benchSnapshot } from "./snapshot.js";
import { benchJinja, benchSources } from "./sources.js";
import { benchLength, benchTemplates } from "./templates.js";
import { benchVariants } from "./variants.js";
import { benchViewer } from "./viewer.js";

const benches = {
  resolve: benchResolve,
  snapshot: benchSnapshot,
  large: benchLarge,
  render: benchRender,
  scale: benchScale,
  growth: benchGrowth,
  viewer: benchViewer,
  log: benchLog,
  variants: benchVariants,
  templates: benchTemplates,
  length: benchLength,
  sources: benchSources,
  jinja: benchJinja,
  code: benchCode,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benches);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
console.log("| Work | Takes | Baseline | Takes | Ratio | Limit |\n|---|---|---|---|---|---|");
for (const name of wanted) await benches[name]();
