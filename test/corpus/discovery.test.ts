// What a new user gets in the repository of a real application.
import { describe, expect, test } from "vitest";
import { CORPUS, occurrences } from "../support/project.js";
import { listProjectCases, makeApplication, PROJECTS } from "../support/projects.js";

describe.skipIf(!CORPUS)("init in a real application", () => {
  test.each(PROJECTS)("finds the prompts of %s", (name) => {
    const project = makeApplication(name);
    expect(project.json("init")).toMatchObject({ code: 0, adopted: true });
    const found = new Set(project.json("ls").prompts.map(({ file, key }) => `${file}#${key ?? ""}`));
    const wanted = [...new Set(listProjectCases(name).map(({ file, key }) => `${file}#${key ?? ""}`))];
    const missed = wanted.filter((each) => !found.has(each));
    expect(missed.length, missed.join()).toBeLessThanOrEqual(wanted.length * 0.05);
    expect(project.git("status", "--porcelain")).toBe("?? __snapshots__/\n?? promptbook.json");
    expect(project.run("snapshot --check").code).toBe(0);
  });

  test("with no set-up, an edit to a partial is shown once, with its users", () => {
    const file = "holmes/plugins/prompts/_current_date_time.jinja2";
    const project = makeApplication("holmesgpt");
    project.edit(file, /(?<=\n[^\n{]+?) (?=\w+ \w+ )/, " Mind the time zone. ");
    const { stdout } = project.run("diff");
    expect(occurrences(stdout, "Mind the time zone.")).toBe(1);
    expect(stdout).toContain("generic_ask");
  });
});
