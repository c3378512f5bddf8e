import { describe, expect, test } from "vitest";
import { makeSnapshotted, moveInto, PERSONA, REPLY, SORT } from "../../support/history.js";
import { BOOK, makeFolder } from "../../support/project.js";
import { BROWSER, openViewer } from "../../support/viewer.js";

describe.skipIf(!BROWSER)("reading a book in the browser", () => {
  test("the list is searchable, and marks what is changed, failing or stale", async () => {
    const project = makeSnapshotted({ ...BOOK, "prompts/rules/calm.yaml": "base: [warm]" });
    project.run("override set calm warm --tag b --text Glow.");
    project.run("commit -m Tag");
    project.edit("prompts/fragments/warm.md", "warm", "kind").run("commit -m Kind --no-verify");
    project.edit(SORT, "Pick", "Name").write({ "prompts/rules/bad.yaml": "base: [" });
    const { page, texts, button } = await openViewer(project);
    await texts(".sidebar ul:first-of-type a").toEqual([
      "bad changed failing",
      "calm stale",
      "reply",
      "triage changed stale",
    ]);
    await button("changed").click();
    await texts(".sidebar a .name").toEqual(["bad", "triage", "sort"]);
    await button("changed").click();
    await page.getByRole("searchbox").fill("SHORT");
    await texts(".sidebar a .name").toEqual(["reply", "short"]);
    await page.getByRole("link", { name: "short" }).click();
    await texts(".block b").toEqual(["persona", "terse", "answer"]);
  });

  test("a workspace is listed by book, also outside git", async () => {
    const { texts, page, shows } = await openViewer(
      makeFolder({ ...moveInto("one"), ...moveInto("two") }),
      "prompt=two/reply",
    );
    await texts(".sidebar h3").toEqual(["one", "two"]);
    await page.getByRole("button", { name: "Source" }).first().click();
    await shows(".inset", `two/${PERSONA}:1`);
  });

  test("messages are the library's, with tokens, and source and commit on demand", async () => {
    const project = makeSnapshotted();
    const commit = project.edit("prompts/fragments/warm.md", "warm", "very warm").commit("Warm up");
    const { page, texts, shows, button } = await openViewer(project, "prompt=reply");
    const { text, tokens } = project.json("resolve reply --fixture plain --explain");
    await texts(".block .text").toEqual(text.split("\n\n"));
    await texts(".byline > span:not(.tools)").toEqual(tokens.fragments.map((each) => `${each.tokens} tokens`));
    const colours = await page
      .locator(".block")
      .evaluateAll((all) => all.map((each) => getComputedStyle(each).boxShadow));
    expect(new Set(colours).size).toBe(3);
    await button("Source").nth(1).click();
    await shows(".inset", `prompts/fragments/warm.md:1 ${commit.slice(0, 7)} Warm up · Test Author`);
  });

  test("controls re-render, live in the address, and can be saved as a fixture", async () => {
    const project = makeSnapshotted({
      ...BOOK,
      [REPLY]: `${BOOK[REPLY]}params: { seats: { type: integer, default: 1 } }`,
    });
    const { page, texts, shows, button, field } = await openViewer(project, "prompt=reply");
    await field("tone").selectOption("terse");
    await field("company").fill("007");
    await field("seats").fill("many");
    await shows(".problem", "seats: must be");
    await field("seats").fill("3");
    const expected = ["You work for 007. You are friendly and exact.", "Keep it short.", "Answer the question."];
    await texts(".block .text").toEqual(expected);
    expect(page.url()).not.toContain("token");
    await page.reload();
    await texts(".block .text").toEqual(expected);

    for (const [name, answer] of [
      ["../up", "cannot name"],
      ["plain", "there already"],
      ["spy", "Saved prompts/fixtures/spy.yaml"],
    ]) {
      await field("Keep as a fixture").fill(name);
      await button("Save").click();
      await shows(".save", answer);
    }
    expect(project.json("resolve reply --fixture spy").text).toBe(expected.join("\n\n"));
    expect(project.git("status", "--porcelain")).toBe("?? prompts/fixtures/spy.yaml");
  });

  test("Explain gives each rule, the lists, warnings and lint", async () => {
    const project = makeSnapshotted({ ...BOOK, [REPLY]: `${BOOK[REPLY]}  - { when: { tier: vip }, add: ghost }\n` });
    const { texts, shows, field } = await openViewer(project, "prompt=reply&case=short&tab=explain");
    await texts(".steps > li > b").toEqual(["Start", "✓ Fired", "– Skipped", "Final order"]);
    await texts(".fired .chips li").toEqual(["persona", "+ terse", "answer"]);
    await shows(".skipped", "tier is unset, not vip");
    await shows(".problem", "ghost");
    await field("tier").selectOption("vip");
    await shows(".problem", "so it is left out");
  });

  test("two contexts, tags or revisions side by side, and a history", async () => {
    const project = makeSnapshotted().edit(PERSONA, "friendly", "kind");
    project.run("commit -m Kinder");
    project.run(["override", "set", "reply", "answer", "--tag", "b", "--text", "Answer the riddle."]);
    const { page, texts, shows, button, field } = await openViewer(project, "prompt=reply&tab=compare");
    const right = page.getByRole("region", { name: "Right" });
    await shows(".notice", "the same");
    await field("Case", right).selectOption("short");
    await texts(".split :is(del, ins)").toEqual(["Acme", "Globex"]);
    await field("Case", right).selectOption("plain");
    await right.getByText("Context and tag").click();
    await field("Override tag", right).selectOption("b");
    await texts(".split :is(del, ins)").toEqual(["question", "riddle"]);

    await page.getByRole("link", { name: "History" }).click();
    await texts(".versions b").toEqual(["Kinder", "Start"]);
    await button("What changed").first().click();
    await texts(".change :is(del, ins)").toEqual(["friendly", "kind"]);
    await page.getByRole("link", { name: "Compare with now" }).last().click();
    await texts(".split :is(del, ins)").toEqual(["friendly", "kind"]);
    await field("Revision", right).fill("--nope");
    await page.keyboard.press("Enter");
    await shows(".problem", "--nope");
  });

  test("the map shows how far an edit reaches", async () => {
    const { page, texts, shows } = await openViewer(makeSnapshotted(), "page=map");
    await page.getByRole("button", { name: "persona 2" }).click();
    await shows(".notice", "An edit to persona reaches 2 prompts.");
    await texts(".tied").toEqual(["● reply", "● triage"]);
    expect([await page.locator("path.lit").count(), await page.locator(".map path").count()]).toEqual([2, 6]);
  });

  test("markup in a fragment, a name, a value, a commit and a comment stays text", async () => {
    const attack = '<script>alert(1)</script><img src=x onerror="alert(2)">';
    const project = makeSnapshotted({
      ...BOOK,
      [REPLY]: `description: '${attack}'\n${BOOK[REPLY]}`,
      "prompts/fixtures/plain.yaml": `name: '<b onclick=x>'\nprompt: reply\ncontext: { company: '${attack}' }`,
    });
    project.write({ [PERSONA]: `${attack} \${company}` }).commit(attack);
    const { page, shows, button, field } = await openViewer(project, "prompt=reply");
    await button("Comment").first().click();
    await field("Your comment").fill(attack);
    await button("Add comment").click();
    await shows(".inset", "Comment added");
    for (const hash of [
      "",
      "page=review",
      "page=comments",
      `file=${PERSONA}`,
      "prompt=reply&tab=compare",
      "prompt=reply&tab=history",
      `prompt=${attack}`,
    ]) {
      await page.goto(new URL(`#${hash}`, page.url()).href);
      await page.reload();
      await shows("main", attack);
      expect(await page.locator("main :is(script, img), [onclick]").count()).toBe(0);
    }
  });
});
