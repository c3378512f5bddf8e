import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { warning } from "../../../core/model/diagnostic.js";
import type { Message, Role } from "../../../core/model/rendered.js";
import { shorten } from "../../../core/model/wording.js";
import type { Api } from "./settings.js";
import { isChat } from "./settings.js";

// What a message holds besides text: media, and attributes such as a name.

interface Media {
  type: "media";
  kind: "image" | "audio" | "pdf";
  url: string;
  contentType?: string;
  /** In base64, if the URL holds it. */
  data?: string;
}

export type SentPart = { type: "text"; text: string } | Media;

export interface SentMessage extends Pick<Message, "role" | "content"> {
  /** Only with media. */
  parts?: SentPart[];
  /** Further fields of a message of Chat Completions. */
  fields?: Record<string, string>;
}

const KINDS: [pattern: RegExp, kind: Media["kind"]][] = [
  [/^image\//, "image"],
  [/^audio\/(?:wav|mp3|mpeg)$/, "audio"],
  [/^application\/pdf$/, "pdf"],
];

/** A text says why it cannot be sent. No URL is ever fetched here, and no file read. */
function fitMedia(
  { url, contentType: given }: { url: string; contentType?: string },
  role: Role,
  api: Api,
): Media | string {
  const [, inline, data] = /^data:([^;,]+)[^,]*;base64,(.*)$/s.exec(url) ?? [];
  const contentType = inline ?? given;
  const [, kind] = KINDS.find(([pattern]) => pattern.test(contentType ?? "image/")) ?? [];
  if (role !== "user") return "only a user message can hold media";
  if (data === undefined && !(/^https?:\/\//i.test(url) && URL.canParse(url)))
    return "it is neither an http(s) URL nor a data: URL in base64";
  if (!kind || (kind === "audio" && api === "anthropic")) return `this API does not take ${contentType}`;
  if (kind !== "image" && data === undefined && isChat(api)) return `this API takes ${contentType} only as a data: URL`;
  return { type: "media", kind, url, contentType, data };
}

export function fitMessage(
  { role, content, parts, attributes = {} }: Message,
  api: Api,
  warnings: Diagnostic[],
): SentMessage {
  const leaveOut = (what: string, why: string): [] => {
    warnings.push(warning("part-not-sent", `${what} is not sent: ${why}.`));
    return [];
  };
  const fields = Object.entries(attributes).flatMap(([key, value]) =>
    isChat(api) && ["role", "name", "tool_call_id"].includes(key) && typeof value === "string"
      ? [[key, value]]
      : leaveOut(
          `The \`${key}\` of a ${role} message, ${shorten(JSON.stringify(value), 60)},`,
          "this API has no place for it",
        ),
  );
  const kept = parts?.flatMap((part): SentPart[] => {
    if (part.type === "text") return [part];
    if (part.type === "section") return leaveOut(`The section \`${part.name}\``, "only the application can fill it");
    const media = fitMedia(part, role, api);
    return typeof media === "string" ? leaveOut(`The media \`${shorten(part.url, 80)}\``, media) : [media];
  });
  const hasMedia = kept?.some(({ type }) => type === "media");
  return {
    role,
    content: kept && !hasMedia ? kept.map((part) => (part.type === "text" ? part.text : "")).join("") : content,
    // Anthropic's API refuses a blank text, such as the line break between two images.
    parts: hasMedia
      ? kept?.filter((part) => api !== "anthropic" || part.type !== "text" || part.text.trim() !== "")
      : undefined,
    fields: fields.length > 0 ? Object.fromEntries(fields) : undefined,
  };
}
