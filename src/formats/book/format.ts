import type { Format } from "../format.js";
import { mayBeInBook } from "./layout.js";

export const book: Format = { mayOwn: mayBeInBook, open: () => import("./read.js") };
