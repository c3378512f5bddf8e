import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ANSWER, makeSnapshotted, PERSONA, SORT } from "../../support/history.js";
import { BOOK, names, ROOT } from "../../support/project.js";
import { BROWSER, openViewer } from "../../support/viewer.js";

const GUIDE = readFileSync(join(ROOT, "examples/registry/prompts/guide.json"), "utf8");

describe.skipIf(!BROWSER)("changing a book in the browser", () => {
  test("a snapshot is written once every change in it is accepted", async () => {
    const project = makeSnapshotted().edit(PERSONA, "friendly", "kind").edit(SORT, "Pick", "Name");
    project.write({ "prompts/fixtures/new.yaml": "prompt: reply\ncontext: { company: New }" });
    const { page, texts, shows, button } = await openViewer(project, "page=review");
    await texts(".change h2").toEqual([PERSONA, SORT, "Cases with no snapshot yet"]);
    await button("Accept").first().click();
    await shows(".notice", "Updated 2 snapshots. 1 more holds another change");
    expect(names(project.json("snapshot --check").changed)).toEqual(["triage/ticket"]);
    await button("Accept", page.locator(".change", { hasText: SORT })).click();
    await shows(".notice", "Updated 1 snapshot.");
    await texts(".change button").toEqual(["Accept"]);
    await button("Accept all").click();
    await shows("main", "Every snapshot is up to date");
    expect(project.run("snapshot --check").code).toBe(0);
  });

  test("an edit is previewed in every prompt, and saved with the rest of the file as it was", async () => {
    const head = "\ufeff---\r\n# Ours\r\nkind:   persona   # as is\r\n---\r\n\r\n";
    const project = makeSnapshotted({ ...BOOK, [PERSONA]: `${head}You work for \${company}.\r\n\r\n` });
    const { page, texts, shows, button, field } = await openViewer(project, "prompt=triage");
    await page.getByRole("link", { name: "Edit" }).first().click();
    await field("Text").fill("You serve ${company}.\nCosts $& more.");
    await texts("details .hue-0 .text").toEqual([
      "You serve Acme.\nCosts $& more.",
      "You serve Initech.\nCosts $& more.",
    ]);
    await texts("summary").toEqual(["reply changes all 2 variants", "triage changes its one variant"]);
    expect(project.git("status", "--porcelain")).toBe("");
    await button("Save").click();
    await shows("form", "Saved.");
    expect(project.read(PERSONA)).toBe(`${head}You serve \${company}.\r\nCosts $& more.\r\n\r\n`);
  });

  test("edits from outside show, and a save over one is refused with the text kept", async () => {
    const project = makeSnapshotted();
    const { page, shows, button, field } = await openViewer(project, `file=${ANSWER}`);
    await shows("details", "Answer the question.");
    project.edit(ANSWER, "question", "caller");
    await shows("details", "Answer the caller.");
    await field("Text").fill("---\nrole: user\n---\nMine.");
    await button("Save").click();
    await shows(".problem", "read as the fragment's settings");

    await field("Text").fill("Mine.");
    project.edit(ANSWER, "caller", "guest");
    await button("Save").click();
    await shows(".problem", "nothing was saved");
    expect([project.read(ANSWER), await field("Text").inputValue()]).toEqual(["Answer the guest.\n", "Mine."]);
    await button("Discard").click();
    await shows("details", "Answer the guest.");
    await shows("h1", "changed");
    project.commit();
    await page.locator("h1 .changed").waitFor({ state: "detached" });
  });

  test("a registry's cards choose, roll, and keep the two apart", async () => {
    const project = makeSnapshotted({ "prompts/guide.json": GUIDE });
    const { page, shows, button, field, texts } = await openViewer(project, "prompt=guide");
    await page.getByRole("radio", { name: "storyteller" }).check();
    await field("habits").selectOption("none");
    await field("exhibit").fill("a globe");
    await page.getByRole("slider").fill("9");
    await field("Seed").fill("7");
    const flags = [
      "selections.personas=storyteller",
      "array_modes.personas.habits=none",
      "exhibit=a globe",
      "sliders.sentiment=9",
    ];
    const { text } = project.json(["resolve", "guide", "--seed", "7", ...flags.flatMap((each) => ["--ctx", each])]);
    await texts(".block .text").toEqual(text.split("\n\n"));

    const card = page.getByRole("group", { name: "personas" });
    await card.getByLabel("Draw one at random").check();
    const seeds = ["1", "2", "3", "4", "5", "6"];
    const seed = seeds.find((each) =>
      project.json(`resolve guide --seed ${each} --ctx section_random.personas=true`).text.includes("precise"),
    );
    await field("Seed").fill(seed);
    await shows(".drawn", "This roll drew: item scholar");
    await shows(".block", "precise");
    await button("Re-roll").click();
    await expect.poll(() => field("Seed").inputValue()).not.toBe(seed);
    expect(await page.getByRole("radio", { name: "storyteller" }).isChecked()).toBe(true);
    expect(project.git("status", "--porcelain")).toBe("");
  });

  test("items are added and edited in the file that the runtime loads", async () => {
    const project = makeSnapshotted({ "prompts/guide.json": GUIDE });
    const { page, shows, button, field } = await openViewer(project, "prompt=guide");
    await button("Edit scholar").click();
    await field("context").fill('You love a "precise" year.');
    await button("Save to the registry").click();
    await shows(".block", "year");
    const edited = GUIDE.replace("a precise date", 'a \\"precise\\" year');
    expect(project.read("prompts/guide.json")).toBe(edited);

    await button("+ Add an item", page.getByRole("group", { name: "personas" })).click();
    await field("id").fill("scholar");
    await field("context").fill("You rhyme.");
    await button("+ Add to habits").click();
    await page.getByLabel("habits 1", { exact: true }).fill("Count beats.");
    await button("Save to the registry").click();
    await shows("dialog .problem", "already");
    await field("id").fill("poet");
    await button("Save to the registry").click();
    await page.getByRole("radio", { name: "poet" }).waitFor();
    expect(project.run("resolve guide --ctx selections.personas=poet").stdout).toContain("You rhyme.\nCount beats.");
    expect(project.read("prompts/guide.json").replace(/,\n {6}\{"id":"poet".*/, "")).toBe(edited);
  });

  test("a comment on selected text reaches `annotations`, with its file and line", async () => {
    const project = makeSnapshotted({
      ...BOOK,
      [ANSWER]: "---\nkind: task\n---\nAnswer.\nThen ask ${company} nicely.",
    });
    const { page, shows, button, field } = await openViewer(project, "prompt=reply");
    await page.locator("[data-start]", { hasText: "Then ask" }).evaluate((span) => {
      getSelection().setBaseAndExtent(span.firstChild, 13, span.parentNode.lastChild.firstChild, 5);
    });
    await button("Comment on selection").click();
    await field("Your comment").fill("Too meek.\u001b[2J");
    await button("Add comment").click();
    await shows(".inset", "Comment added");

    const [{ id, ...comment }] = project.json("annotations list").annotations;
    expect(comment).toMatchObject({
      quote: "ask Acme nice",
      file: ANSWER,
      line: 5,
      prompt: "reply",
      context: { company: "Acme" },
    });
    const listed = project.edit(ANSWER, "Answer.", "Think.\nAnswer.").run("annotations list").stdout;
    expect(listed).toBe(`${id}  ${ANSWER}:6  in reply\n  > ask Acme nice\n  Too meek.<U+001B>[2J\n`);
    expect(project.edit(ANSWER, "nicely", "firmly").json("annotations list").annotations).toMatchObject([
      { outdated: true },
    ]);
    expect(project.json("annotations clear --resolved").removed).toEqual([]);
    expect(project.json(`annotations resolve ${id} nope`).error.code).toBe("unknown-annotation");

    await page.getByRole("link", { name: "Comments 1" }).click();
    project.run(`annotations resolve ${id}`);
    await shows("article", "Resolved");
    expect(project.json("annotations list").annotations).toEqual([]);
    expect(project.json("annotations clear").removed).toMatchObject([{ id }]);
    await shows("main", "There are no comments.");
  });
});
