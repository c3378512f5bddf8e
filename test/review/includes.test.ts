// A paragraph that starts in one file and goes on in another.
import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

const FILES = {
  "promptbook.json": '{ "formatVersion": 2, "sources": [{ "files": "*.j2", "syntax": "jinja" }] }',
  "part.j2": "Check the date.\n",
  "base.j2": 'You help.\n{% include "part.j2" %}\nCite the source.\nBe brief.\n\n{% block task %}{% endblock %}\n',
  "ask.j2": '{% extends "base.j2" %}{% block task %}Wait.\n\nAnswer.{% endblock %}\n',
};

const listChanged = ({ hunks }) =>
  hunks
    .flatMap(({ rows }) => rows.filter(({ kind }) => kind === "added" || kind === "removed"))
    .map(({ pieces }) => pieces.map(({ text }) => text).join(""))
    .filter(Boolean);

test("a new paragraph in an include does not show the lines after it as changed", () => {
  const project = makeRepo(FILES).write({ "part.j2": "Check the date.\n\nCheck the time.\n" });
  const { groups } = project.json("diff");
  expect(groups.map(listChanged)).toEqual([["Check the time."]]);
  expect(groups[0].prompts).toEqual(["ask", "base", "part"]);
});

test("a change is put on the include that holds it, though the prompt's own file is edited too", () => {
  const project = makeRepo(FILES).edit("part.j2", "date", "day").edit("ask.j2", "Answer", "Reply");
  expect(project.json("diff").groups.map(({ files }) => files)).toEqual([["part.j2"], ["ask.j2"]]);
});
