/** Prompt files may come from strangers, so nothing that they control is unbounded. Listed in docs/format.md. */
export const LIMITS = {
  fileBytes: 8 * 1024 * 1024,
  outputCharacters: 32 * 1024 * 1024,
  /** Larger files of code are not parsed. */
  codeCharacters: 2_000_000,
  yamlAliases: 10_000,
  yamlTokens: 400_000,
  nesting: 100,
  linkDepth: 8,
  links: 10_000,
  /** Of one prompt, to try one by one: so many, and no more than render to so many characters in all. */
  contexts: 10_000,
  spaceCharacters: 500_000_000,
  proofSteps: 200_000,
  templateSteps: 2_000_000,
  /** Of all the renders that one command makes of one prompt's variants. */
  spaceSteps: 50_000_000,
  includeDepth: 10,
  /** The files that the computed names of one template are followed to. */
  computedNames: 1000,
  macroDepth: 50,
  patternMilliseconds: 500,
} as const;
