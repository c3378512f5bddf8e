// Bundles the CLI with its dependencies. Loading them file by file takes Node longer than most commands take to run.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

// As deep as src/'s folders are in dist/, so that paths relative to `import.meta.url` hold in both.
const outdir = "dist/bundle";

const { metafile } = await build({
  entryPoints: { main: "src/cli.ts", commands: "src/commands/index.ts" },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
  // oclif asks for TypeScript only to run sources, which we turn off.
  // What only `run`, `eval` and `mcp` need is large, and their start is not what anyone waits for.
  external: ["typescript", "ai", "@ai-sdk/*", "@modelcontextprotocol/*"],
  define: { __filename: "import.meta.filename" },
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
});

// The runtime is bundled too, over what tsc wrote, so that an edge platform has no package to resolve.
const runtime = await build({
  entryPoints: ["src/runtime/*.ts"],
  outdir: "dist/runtime",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2023",
  minify: true,
  legalComments: "none",
  metafile: true,
});

const packages = Object.keys({ ...metafile.inputs, ...runtime.metafile.inputs }).flatMap(
  (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const notices = [...new Set(packages)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(?:licen[sc]e|notice)/i.test(file));
  return [`${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(folder, file), "utf8"))].join(
    "\n\n",
  );
});
writeFileSync(join(outdir, "THIRD-PARTY-NOTICES.txt"), notices.join(`\n${"-".repeat(80)}\n`));
