import * as z from "zod";
import { resourceFields } from "./resources.js";

const READS = [
  "list",
  "inspect",
  "outline",
  "analyze_type",
  "analyze_gates",
  "reload",
  "lint",
  "diff",
  "history",
  "compare",
] as const;
export const WRITES = ["create", "update", "delete", "rollback"] as const;
const version = z.union([z.string(), z.number()]).optional();

export const managerInput = z.object({
  resource_type: z
    .enum(["prompt", "gate", "methodology"])
    .default("prompt")
    .describe("A methodology is a fragment of the book."),
  action: z
    .enum([...READS, ...WRITES])
    .describe(
      "After an edit, `diff` shows what changed in every rendered prompt, and `lint` what is wrong. `outline` gives a prompt's whole logic as one text.",
    ),
  id: z.string().optional(),
  ...resourceFields,
  reason: z.string().optional().describe("The commit message."),
  skip_version: z.boolean().optional().describe("Write without committing."),
  confirm: z.boolean().optional().describe("Needed to delete."),
  limit: z.int().positive().optional(),
  version: version.describe("From `history`, or a git revision. For `diff`, HEAD by default."),
  compare_to: version.describe("The current state by default."),
  from_version: version,
  to_version: version,
  mode: z
    .enum(["shared", "isolate"])
    .optional()
    .describe("For a rollback that reaches shared text: change the other prompts too, or give this one a copy."),
});

export type Input = z.output<typeof managerInput>;
