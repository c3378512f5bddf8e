import { describe, expect, test } from "vitest";
import { APPLICATION, SETTINGS } from "../../support/application.js";
import { makeRepo } from "../../support/project.js";
import { BROWSER, openViewer } from "../../support/viewer.js";

const [AGENT, ANSWER] = ["config/agent.yaml", "app/prompts/answer"];
const hashOf = (place) => String(new URLSearchParams(place));

describe.skipIf(!BROWSER)("an application's own files in the browser", () => {
  test("one string is edited, and the rest of its file stays as it was", async () => {
    const before = APPLICATION[AGENT].replaceAll("\n", "\r\n");
    const project = makeRepo({ ...APPLICATION, ...SETTINGS, [AGENT]: before });
    const prompt = "config/agent#agent.task_template";
    const { page, texts, shows, button, field } = await openViewer(project, hashOf({ prompt }));
    await page.getByRole("link", { name: "Edit" }).first().click();
    await expect.poll(() => field("Text").inputValue()).toBe("Your task is to solve this: {{ task }}");

    await field("Text").fill("{% if task %}");
    await button("Save").click();
    await shows("form .problem", "endif");
    expect(project.read(AGENT)).toBe(before);

    await field("Text").fill("It's yours: {{ task }} # now");
    await shows("details .text", "It's yours");
    await texts("summary b").toEqual([prompt]);
    await button("Save").click();
    await shows("form", "Saved.");
    expect(project.read(AGENT)).toBe(before.replace(/'Your task.*'/, "'It''s yours: {{ task }} # now'"));
    await shows(".sidebar .changed", "changed");
    await texts(".sidebar a:has(.changed)").toEqual([expect.stringContaining("task_template")]);
  });

  test("controls follow from how variables are used, and their context is kept outside the package", async () => {
    const project = makeRepo({ ...APPLICATION, ...SETTINGS });
    const { texts, shows, button, field } = await openViewer(project, hashOf({ prompt: ANSWER }));
    await texts(".byline b").toEqual(["base.j2", "_tone.j2", "answer.j2"]);
    await shows(".field", "A JSON list of objects with title.");
    await field("docs").fill('[{ "title": "Fares" }');
    await shows(".field", "not JSON yet");
    await field("docs").fill('[{ "title": "Fares" }]');
    await field("vip").selectOption("true");
    await shows(".block", "- Fares\nOffer a call.");
    await field("Keep as a fixture").fill("gold");
    await button("Save").click();
    await shows(".save", "Saved __snapshots__/@fixtures/app/prompts/answer/gold.yaml");
    expect(project.run(`resolve ${ANSWER} --fixture gold`).stdout).toContain("- Fares\nOffer a call.");
  });

  test("with no set-up, the map shows includes and parents, edits are followed, and nothing is written", async () => {
    const project = makeRepo(APPLICATION);
    const { page, texts, shows } = await openViewer(project);
    await shows(".notice", "There is no promptbook.json");
    await page.goto(new URL(`#${hashOf({ page: "map", focus: "app/prompts/_tone.j2" })}`, page.url()).href);
    await texts(".tied").toEqual(["answer", "base", "triage"].map((name) => `● app/prompts/${name}`));
    expect(await page.locator("path[stroke-dasharray]").count()).toBe(1);

    project.write({ "app/prompts/close.j2": 'Close the ticket for {{ name }}.\n{% include "_tone.j2" %}\n' });
    await shows(".tied", "app/prompts/close");
    expect(project.git("status", "--porcelain")).toBe("?? app/prompts/close.j2");
  });
});
