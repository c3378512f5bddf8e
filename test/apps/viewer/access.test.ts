import { readFileSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { describe, expect, test } from "vitest";
import { makeSnapshotted, PERSONA } from "../../support/history.js";
import { BOOK, ROOT } from "../../support/project.js";
import { BROWSER, openViewer } from "../../support/viewer.js";

const PAGES = {
  "": ".problem",
  "prompt=reply": ".block",
  "prompt=reply&case=short&tab=explain": ".steps",
  "prompt=reply&tab=compare&rev=HEAD": "del",
  "prompt=reply&tab=outline": ".outline",
  "prompt=reply&tab=history": ".versions",
  "prompt=guide": ".drawn",
  [`file=${PERSONA}`]: ".block",
  "page=review": ".change",
  [`page=map&focus=${PERSONA}`]: ".tied",
  "page=comments": ".notice",
};

describe.skipIf(!BROWSER)("access", () => {
  test.each([
    ["light", 1280],
    ["dark", 375],
  ])("no serious axe finding and no sideways scroll: %s, %i wide", async (colorScheme, width) => {
    const guide = readFileSync(join(ROOT, "examples/registry/prompts/guide.json"));
    const project = makeSnapshotted({ ...BOOK, "prompts/guide.json": guide }).edit(PERSONA, "friendly", "kind");
    project.write({ "prompts/rules/bad.yaml": "base: [" });
    const { page } = await openViewer(project, "", { colorScheme, viewport: { width, height: 800 } });
    await page.evaluate(axe.source);
    for (const [hash, ready] of Object.entries(PAGES)) {
      await page.goto(new URL(`#${hash}`, page.url()).href);
      await page.locator(ready).first().waitFor();
      const { violations } = await page.evaluate("axe.run({ preload: false })");
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        hash,
      ).toEqual([]);
      const spills = await page
        .locator("html, main")
        .evaluateAll((all) => all.some((each) => each.scrollWidth > each.clientWidth));
      expect(spills, hash).toBe(false);
    }
  });

  test("the keyboard alone finds a prompt, changes its context and comments on it", async () => {
    const project = makeSnapshotted();
    const { page, shows, button, field } = await openViewer(project);
    const tabTo = async (target) => {
      await target.waitFor();
      for (let presses = 0; !(await target.evaluate((each) => each === document.activeElement)); presses++) {
        expect(presses).toBeLessThan(40);
        await page.keyboard.press("Tab");
      }
    };
    await shows(".tiles", "reply");
    await page.getByRole("searchbox").waitFor();
    await expect.poll(() => page.keyboard.press("/").then(() => page.locator("input:focus").count())).toBe(1);
    await page.keyboard.type("rep");
    await tabTo(page.locator(".sidebar a", { hasText: "reply" }));
    await page.keyboard.press("Enter");
    await tabTo(field("tone"));
    await page.keyboard.press("ArrowDown");
    await shows(".block", "Keep it short.");
    await tabTo(button("Comment").nth(1));
    await page.keyboard.press("Enter");
    await page.locator("textarea:focus").waitFor();
    await page.keyboard.type("How short?");
    await tabTo(button("Add comment"));
    await page.keyboard.press("Enter");
    await shows(".inset", "Comment added");
    expect(project.json("annotations list").annotations).toMatchObject([
      { quote: "Keep it short.", comment: "How short?" },
    ]);
  });
});
