import type { Language } from "./language.js";

interface Listed {
  endings: readonly string[];
  open(): Promise<{ language: Language }>;
}

/** By the name that `syntax` gives each in the settings. */
export const LANGUAGES: Readonly<Record<string, Listed>> = {
  python: { endings: [".py"], open: () => import("./python/language.js") },
  notebook: { endings: [".ipynb"], open: () => import("./notebook/language.js") },
  typescript: { endings: [".ts", ".tsx", ".mts", ".cts"], open: () => import("./typescript/language.js") },
  javascript: { endings: [".js", ".jsx", ".mjs", ".cjs"], open: () => import("./typescript/language.js") },
  go: { endings: [".go"], open: () => import("./go/language.js") },
  rust: { endings: [".rs"], open: () => import("./rust/language.js") },
  java: { endings: [".java"], open: () => import("./java/language.js") },
  kotlin: { endings: [".kt", ".kts"], open: () => import("./kotlin/language.js") },
  csharp: { endings: [".cs"], open: () => import("./csharp/language.js") },
  ruby: { endings: [".rb", ".rake"], open: () => import("./ruby/language.js") },
  php: { endings: [".php"], open: () => import("./php/language.js") },
};

const BY_ENDING = new Map(
  Object.entries(LANGUAGES).flatMap(([name, { endings }]) => endings.map((ending) => [ending, name] as const)),
);

/** The name of the language that a file is in, going by its ending. */
export function languageOfFile(path: string): string | undefined {
  return BY_ENDING.get(path.slice(path.lastIndexOf(".")));
}

export function isLanguage(syntax: string): boolean {
  return Object.hasOwn(LANGUAGES, syntax);
}
