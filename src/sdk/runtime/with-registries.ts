import type { Engines } from "../../core/render/job.js";
import { assemble } from "../../core/render/registry/assemble.js";

export const registries: Engines = { registry: assemble };
