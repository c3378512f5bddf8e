import { isAttachment } from "../book/layout.js";
import type { Format } from "../format.js";

export const registry: Format = {
  name: "registry",
  mayOwn: (path) => /\.json$/i.test(path),
  owns: (path, text) => /"assembly_order"\s*:/.test(text) && !isAttachment(path, text),
  open: () => import("./read.js"),
};
