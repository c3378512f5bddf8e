import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

test.each([
  ["jinja", "{# Why. #}"],
  ["nunjucks", "{# Why. #}"],
  ["handlebars", "{{! Why. }}"],
])("in %s, a comment makes a version whose output is the same", (syntax, comment) => {
  const project = makeRepo({
    "promptbook.json": JSON.stringify({ sources: [{ files: "main.t", syntax }] }),
    "main.t": "Greet {{ name }} warmly.",
  });
  project.edit("main.t", "Greet", `Gr${comment}eet`).commit("Explain");
  project.edit("main.t", "warmly", "briefly").commit("Shorten");
  const { versions } = project.json("log main");
  expect(versions.map(({ sameOutput }) => sameOutput)).toEqual([undefined, true, undefined]);
  expect(new Set(versions.map(({ hash }) => hash)).size).toBe(3);
  expect(project.run("log main").stdout.match(/\(the output is the same\) \w+/g)).toEqual([
    "(the output is the same) Explain",
  ]);
});
