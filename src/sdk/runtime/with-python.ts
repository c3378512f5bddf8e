import type { Engines } from "../../core/render/job.js";
import { startPython } from "../../core/template/python/machine.js";

export const python: Engines = { python: startPython };
