import { renderDocument } from "../../core/render/document.js";
import type { Engines } from "../../core/render/job.js";
import { runTemplate } from "../../core/template/nunjucks/run.js";

export const templates: Engines = { template: runTemplate, document: renderDocument };
