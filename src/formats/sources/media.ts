import { type Context, isRecord } from "../../core/model/context.js";
import type { MessagePart } from "../../core/model/rendered.js";

export interface WrittenMedia {
  part: Extract<MessagePart, { type: "media" }>;
  /** What else it says, such as an image's `detail`. */
  unsent: string[];
}

const KNOWN = [
  "type",
  "image_url",
  "input_audio",
  "file",
  "source",
  "url",
  "data",
  "format",
  "media_type",
  "file_data",
];

function findUrl({ url, image_url, file_data, data, format, media_type, type }: Context): unknown {
  if (typeof data !== "string") return url ?? image_url ?? file_data;
  if (typeof format === "string") return `data:audio/${format};base64,${data}`;
  return type === "base64" ? `data:${media_type};base64,${data}` : undefined;
}

/** An image, audio or a PDF, as Chat Completions, Responses or Messages spell it. A file's id means nothing to another server. */
export function readMedia(content: Context): WrittenMedia | undefined {
  const { type, image_url, input_audio, file, source } = content;
  if (!/^(?:image|image_url|document|file|input_(?:image|audio|file))$/.test(String(type))) return undefined;
  const inner = [image_url, input_audio, file, source].find(isRecord) ?? content;
  const url = findUrl(inner);
  if (typeof url !== "string" || !/^(?:https?:\/\/|data:)/.test(url)) return undefined;
  return {
    part: { type: "media", url, ...(type === "document" && { contentType: "application/pdf" }) },
    unsent: Object.keys({ ...content, ...inner }).filter((key) => !KNOWN.includes(key)),
  };
}
