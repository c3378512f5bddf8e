// Bundles the CLI, the runtime and the viewer's page. What only they use is no dependency of the package.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { copyGrammars } from "./grammars.js";

// As deep as dist/repo/, so that paths relative to `import.meta.url` hold in both.
const CLI = "dist/cli";

/** Large, and needed by few commands, so each is a file of its own. */
const APART = {
  mcp: ["@modelcontextprotocol/server", "@modelcontextprotocol/server/stdio"],
  providers: ["@ai-sdk/anthropic", "@ai-sdk/openai-compatible"],
  validator: ["ajv", "ajv/dist/2020.js", "ajv-formats/dist/formats.js"],
  tokenizer: ["gpt-tokenizer/encoding/o200k_base"],
};

const inputs = new Set();

async function bundle(options) {
  const result = await build({ bundle: true, target: "es2023", legalComments: "none", metafile: true, ...options });
  for (const path of Object.keys(result.metafile.inputs)) inputs.add(path);
  return result;
}

function setUpCli({ onLoad, onResolve }) {
  onResolve({ filter: /^(?:@modelcontextprotocol\/|@ai-sdk\/|ajv\b)/ }, ({ path }) => {
    const [name] = Object.entries(APART).find(([, paths]) => paths.includes(path));
    // From bin/, whose `require` it gets.
    return { path: `../${CLI}/${name}.cjs`, external: true };
  });
  // Given LOG_TOKENS or LOG_STREAM, the YAML parser prints its workings on stdout. It looks up the first for every token, which is slow.
  onLoad({ filter: /yaml.dist.*(?:parser|composer)\.js$/ }, ({ path }) => ({
    contents: readFileSync(path, "utf8").replace(/\w+\.env\.LOG_\w+/g, "false"),
  }));
  // The parser makes a `require` of its own, which would hide the one that its imports are turned into.
  onLoad({ filter: /web-tree-sitter\.js$/ }, ({ path }) => ({
    contents: readFileSync(path, "utf8").replace(/const \{ createRequire \} = .*\s*var require = .*/, ""),
  }));
  // oclif loads its help, themes and plugins up front. This makes each of its imports wait until it is used.
  onLoad({ filter: /@oclif.core.lib.*\.js$/ }, ({ path }) => ({
    contents: readFileSync(path, "utf8")
      .replace("\ncheckNodeVersion();", "")
      .replace(
        /^(const|var) (\w+) = ((?:__import\w+\()?require\("[^"]+"\)\)?);$/gm,
        "let $2$$; $1 $2 = new Proxy({}, { get: (_, key) => ($2$$ ??= $3)[key] });",
      ),
  }));
}

for (const [name, paths] of Object.entries(APART)) {
  const contents = paths.map((path) => `export * from "${path}";`).join("");
  const outfile = `${CLI}/${name}.cjs`;
  await bundle({
    stdin: { contents, resolveDir: "." },
    outfile,
    platform: "node",
    minify: true,
    charset: "utf8",
    external: ["zod"],
  });
}

const { outputFiles } = await bundle({
  entryPoints: ["src/apps/cli/main.ts"],
  platform: "node",
  // Names stay, for stack traces and profiles.
  minifyWhitespace: true,
  minifySyntax: true,
  plugins: [{ name: "cli", setup: setUpCli }],
  write: false,
  // oclif asks for TypeScript only to run sources, which we turn off.
  external: ["typescript", "ai"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
});
// As a function, for bin/load.js. All in ASCII, which V8 takes without decoding; esbuild leaves regular expressions as they are.
const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
const code = outputFiles[0].text.replace(/[\u0080-\uffff]/g, escapeUnit);
writeFileSync(join(CLI, "cli.js"), `(function (module, require, __filename, bundleUrl) {"use strict";${code}})`);

// Over what tsc wrote, so that an edge platform has no package to resolve.
await bundle({
  entryPoints: ["src/sdk/runtime/*.ts"],
  outdir: "dist/sdk/runtime",
  splitting: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  minify: true,
});

await bundle({
  entryPoints: ["main.tsx", "style.css", "index.html", "icon.svg"].map((file) => `src/apps/viewer/page/${file}`),
  outdir: "dist/page",
  format: "esm",
  loader: { ".html": "copy", ".svg": "copy" },
  minify: true,
});

for (const folder of copyGrammars()) inputs.add(folder);

const packages = [...inputs].flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set(packages)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(?:licen[sc]e|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8"));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
});
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join(`\n${"-".repeat(80)}\n`));
