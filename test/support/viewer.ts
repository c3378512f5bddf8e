import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { BIN } from "./project.js";

export const BROWSER =
  process.env.PROMPTBOOK_BROWSER ??
  ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export async function startViewer(project) {
  const { until } = project.start(process.execPath, [BIN, "view", "--json"]);
  const printed = await until("\n}");
  return new URL(JSON.parse(printed.slice(printed.indexOf("{"))).url);
}

let launched: any;
afterAll(async () => (await launched)?.close());

/** Any script error, breach of the content security policy, dialog or request to another address fails the test. */
export async function openViewer(project, hash = "", options = {}) {
  launched ??= chromium.launch({ executablePath: BROWSER });
  const url = await startViewer(project);
  const context = await (await launched).newContext(options);
  const page = await context.newPage();
  const faults = [];
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("console", (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url.origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${url}#${hash}`);

  const texts = (selector) => expect.poll(() => page.locator(selector).allTextContents(), { timeout: 30_000 });
  const shows = (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();
  const button = (name, within = page) => within.getByRole("button", { name, exact: true });
  const field = (name, within = page) =>
    within.locator(`.field:has(> label > span:text-is("${name}")) :is(input, select, textarea)`);
  return { page, texts, shows, button, field };
}
