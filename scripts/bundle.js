// Bundles the CLI with its dependencies. Loading them file by file takes Node longer than most commands take to run.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

// As deep as src/'s folders are in dist/, so that paths relative to `import.meta.url` hold in both.
const outdir = "dist/cli";
mkdirSync(outdir, { recursive: true });

/** oclif loads its help, themes and plugins up front. This makes each of its imports wait until it is used. Our `engines` is stricter than its check of Node. */
const lazyOclif = {
  name: "lazy-oclif",
  setup: ({ onLoad }) =>
    onLoad({ filter: /@oclif.core.lib.*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8")
        .replace("\ncheckNodeVersion();", "")
        .replace(
          /^(const|var) (\w+) = ((?:__import\w+\()?require\("[^"]+"\)\)?);$/gm,
          "let $2$$; $1 $2 = new Proxy({}, { get: (_, key) => ($2$$ ??= $3)[key] });",
        ),
    })),
};

const { metafile, outputFiles } = await build({
  entryPoints: ["src/cli.ts"],
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  // Names stay, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  plugins: [lazyOclif],
  write: false,
  legalComments: "none",
  metafile: true,
  // oclif asks for TypeScript only to run sources, which we turn off.
  // What only `run`, `eval` and `mcp` need is large, and their start is not what anyone waits for.
  external: ["typescript", "ai", "@ai-sdk/*", "@modelcontextprotocol/*"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
});
// As a function, for bin/load.js. All in ASCII, which V8 takes without decoding; esbuild leaves regular expressions as they are.
const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
const code = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escapeUnit);
writeFileSync(join(outdir, "cli.js"), `(function (module, require, __filename, bundleUrl) {"use strict";${code}})`);
execFileSync(process.execPath, ["scripts/bytecode.js"], { stdio: ["ignore", "ignore", "inherit"] });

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

const page = await build({
  entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((file) => `src/page/${file}`),
  outdir: "dist/page",
  bundle: true,
  format: "esm",
  target: "es2023",
  loader: { ".html": "copy", ".svg": "copy" },
  minify: true,
  legalComments: "none",
  metafile: true,
});

const packages = Object.keys({ ...metafile.inputs, ...runtime.metafile.inputs, ...page.metafile.inputs }).flatMap(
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
