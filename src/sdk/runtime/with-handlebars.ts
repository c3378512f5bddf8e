import type { Engines } from "../../core/render/job.js";
import { startHandlebars } from "../../core/template/handlebars/machine.js";

export const handlebars: Engines = { handlebars: startHandlebars };
