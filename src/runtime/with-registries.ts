import type { Engines } from "../render/job.js";
import { assemble } from "../render/registry/assemble.js";

export const registries: Engines = { registry: assemble };
