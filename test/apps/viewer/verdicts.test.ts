import { describe, expect, test } from "vitest";
import { makeRepo } from "../../support/project.js";
import { BROWSER, openViewer } from "../../support/viewer.js";

const FILES = {
  "promptbook.json": '{ "formatVersion": 2, "sources": [{ "files": "p/*.j2", "syntax": "jinja" }] }',
  "p/ask.j2": "Help <b>{{ name }}</b>.{% if count > 5 %} Sum up first.{% endif %}\n",
  // No search finds a number whose cube is this.
  "p/rare.j2": "Check it.{% if n * n * n == 1881365963625 %} Ask twice.{% endif %}\n",
};

function makeSnapshotted() {
  const project = makeRepo(FILES);
  project.run("snapshot");
  project.commit();
  return project;
}

describe.skipIf(!BROWSER)("verdicts in the browser", () => {
  test("the review shows a change in logic, with its example or with the outline", async () => {
    const project = makeSnapshotted().edit("p/ask.j2", "> 5", "> 10").edit("p/rare.j2", "twice", "thrice");
    project.write({ "agent/system_prompt.txt": "You are a helpful assistant. Answer the user's {question}.\n" });
    const { page, shows, button } = await openViewer(project, "page=review");
    await shows("main", "1 prompt changed, 1 prompt changed in logic, with no example found");
    await shows(".change", /agent\/system_prompt.*not watched/);
    const rare = page.locator(".change", { hasText: "No example was found" });
    expect(await rare.locator("ins").allTextContents()).toEqual(["thrice"]);
    await button("Accept all").click();
    await shows("main", "Every snapshot is up to date");
    expect(project.run("snapshot --check").code).toBe(0);

    await rare.getByRole("link", { name: "p/rare", exact: true }).click();
    await shows(".outline", "Ask thrice.");
    await page.goBack();
    const edited = page.locator(".change", { hasText: "No longer sent with" });
    await edited.getByRole("link", { name: "p/ask", exact: true }).click();
    await shows(".block", /Help <b>.*<\/b>\.$/);
  });

  test("the review shows what may be sent, and lists what was set aside", async () => {
    const project = makeSnapshotted().write({
      "ios/Chat.swift": 'let a = "Greet the <i>rider</i> by name"\n',
      "README.md": "We sail at noon.\n",
    });
    const { page, shows } = await openViewer(project, "page=review");
    await shows(".change", /ios\/Chat.swift:1.*may be sent.*Greet the <i>rider/);
    await page.getByText("Set aside", { exact: true }).click();
    await shows("details", "README.md:1 docs");
  });

  test("the editor gives each of the three verdicts, and a broken prompt has no outline", async () => {
    const project = makeSnapshotted();
    const { page, texts, shows, field } = await openViewer(project, "file=p/rare.j2");
    for (const [from, to, verdict] of [
      ["{% if", "{# Seldom. #}{% if", "stays the same in every context"],
      ["twice", "thrice", "changes in logic, with no example found"],
      ["Check", "Test", "changes"],
    ]) {
      await field("Text").fill(FILES["p/rare.j2"].replace(from, to));
      await texts("summary .muted").toEqual([verdict]);
    }
    await page.goto(new URL("#prompt=p/ask&tab=outline", page.url()).href);
    await shows(".outline", "Help <b>«name»</b>.«if count > 5» Sum up first.«end if»");
    project.edit("p/ask.j2", "{% endif %}", "");
    await shows(".problem", "p/ask.j2:1");
  });
});
