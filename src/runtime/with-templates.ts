import { renderDocument } from "../render/document.js";
import type { Engines } from "../render/job.js";
import { runTemplate } from "../render/nunjucks/run.js";

export const templates: Engines = { template: runTemplate, document: renderDocument };
