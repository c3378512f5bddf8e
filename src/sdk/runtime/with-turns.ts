import type { Engines } from "../../core/render/job.js";
import { splitTurns } from "../../core/render/turns/split.js";

export const turns: Engines = { turns: splitTurns };
