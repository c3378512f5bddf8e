/** The engine's data for one render, as a context. */
export function toContext({ input = {}, context = {}, messages = undefined }) {
  const data = Object.entries({ ...context, ...(messages && { history: messages }) });
  return { ...input, ...Object.fromEntries(data.map(([key, value]) => [`@${key}`, value])) };
}

function toPart({ type, ...part }) {
  if (type === "section") return { metadata: { purpose: part.name, pending: true } };
  return type === "media" ? { media: part } : part;
}

/** A render's messages, as the engine spells them. */
export function inEngineTerms({ messages }) {
  return messages.map(({ role, content, parts, attributes }) => ({
    role: attributes?.role ?? (role === "assistant" ? "model" : role),
    content: parts?.map(toPart) ?? [{ text: content }],
  }));
}
