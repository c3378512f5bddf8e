import * as z from "zod";
import { lintBook } from "../../../analysis/lint/lint.js";
import { hashText } from "../../../analysis/targets/target.js";
import { fail, refuse } from "../../../core/model/diagnostic.js";
import { renderCase } from "../../../core/render/cases.js";
import { addAnnotation, listAnnotations, resolveAnnotations } from "../../../review/annotations/queue.js";
import { logPrompt } from "../../../versions/history/log.js";
import { putItem } from "./cards.js";
import { acceptChanges, reviewWorkTree, toChanges } from "./changes.js";
import { editableSchema, openFile, previewText, saveText } from "./editor.js";
import type { LiveProject } from "./live.js";
import { describeBook, markChanged, markHealth } from "./overview.js";
import {
  compareShots,
  describePrompt,
  findShot,
  outlinePrompt,
  renderShot,
  shotSchema,
  traceStretch,
} from "./prompt.js";
import { saveFile, saveFixture } from "./save.js";

interface Route<Input, Output> {
  call(live: LiveProject, input: unknown): Promise<Output>;
  /** Only for its type. */
  input?: Input;
}

function route<Shape extends z.ZodRawShape, Output>(
  shape: Shape,
  handle: (live: LiveProject, input: z.output<z.ZodObject<Shape>>) => Promise<Output>,
): Route<z.input<z.ZodObject<Shape>>, Output> {
  const schema = z.object(shape);
  return {
    call(live, input) {
      const { data, error } = schema.safeParse(input);
      return error ? fail("bad-usage", z.prettifyError(error)) : handle(live, data);
    },
  };
}

const [text, place, shot, editable] = [z.string(), z.int().nonnegative(), shotSchema.shape, editableSchema.shape];
const stretch = { ...shot, start: place, end: place };

/** All that the page can ask, as `POST /api/NAME`. It ships with the page, and is no public interface. */
const routes = {
  pulse: route({}, async ({ version, progress }) => ({ version, progress: [...progress] })),
  overview: route({}, describeBook),
  changed: route({}, markChanged),
  health: route({}, markHealth),

  prompt: route({ prompt: text }, (live, { prompt }) => describePrompt(live, prompt)),
  outline: route({ prompt: text }, (live, { prompt }) => outlinePrompt(live, prompt)),
  render: route(shot, renderShot),
  trace: route(stretch, (live, input) => traceStretch(live, input, input.start, input.end)),
  lint: route({ prompt: text }, async (live, input) => {
    const { book, prompt } = await findShot(live, input);
    return lintBook(book, { prompts: [prompt] });
  }),
  compare: route({ sides: z.array(shotSchema.extend({ revision: text.optional() })).length(2) }, (live, { sides }) =>
    compareShots(live, sides),
  ),
  history: route({ prompt: text }, (live, { prompt }) =>
    live.once(`Reading the history of ${prompt}`, () => logPrompt(live.project, { query: prompt })),
  ),
  version: route({ prompt: text, commit: text }, async ({ project }, { prompt, commit }) => {
    const [version] = (await logPrompt(project, { query: prompt, revision: commit, limit: 1, patch: true })).versions;
    return version?.patch && toChanges(version.patch);
  }),

  review: route({}, reviewWorkTree),
  accept: route({ ids: z.array(text), earlier: z.array(text) }, (live, { ids, earlier }) =>
    acceptChanges(live, ids, earlier),
  ),

  file: route(editable, openFile),
  preview: route({ ...editable, text, page: place }, (live, input) => previewText(live, input, input.text, input.page)),
  saveText: route({ ...editable, text, stamp: text }, (live, input) => saveText(live, input, input.text, input.stamp)),
  saveFixture: route({ ...shot, name: text }, async (live, input) => {
    const { prompt, item } = await findShot(live, input);
    return saveFixture(live, prompt, input.name.trim(), item.context);
  }),
  saveItem: route(
    {
      prompt: text,
      stamp: text,
      section: text,
      index: place.optional(),
      fields: z.record(text, z.union([text, z.array(text)])),
    },
    async (live, input) => {
      const { book, prompt } = await findShot(live, input);
      if (prompt.kind !== "registry" || prompt.errors.length > 0)
        return fail("bad-usage", `\`${prompt.name}\` is no sound registry.`);
      return saveFile(live, { file: prompt.file, stamp: input.stamp, text: putItem(book, prompt, input) });
    },
  ),

  comments: route({}, ({ project }) => listAnnotations(project)),
  comment: route({ ...stretch, textHash: text, comment: text.trim().min(1) }, async (live, input) => {
    const { book, prompt, item } = await findShot(live, input);
    const rendered = renderCase(prompt, item);
    if (hashText(rendered.text) !== input.textHash)
      refuse("superseded", "The text has changed.", { fix: "Select it again." });
    return addAnnotation(live.project, book, rendered, { ...input, context: item.context });
  }),
  resolveComment: route({ id: text }, ({ project }, { id }) => resolveAnnotations(project, [id])),
};

export type Routes = typeof routes;
export const ROUTES: Record<string, Route<unknown, unknown>> = routes;
