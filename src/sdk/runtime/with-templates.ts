import { renderDocument } from "../../core/render/document.js";
import type { Engines } from "../../core/render/job.js";
import { runTemplate } from "../../core/template/interpreter.js";

export const templates: Engines = { template: runTemplate, document: renderDocument };
