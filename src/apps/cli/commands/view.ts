import { Flags } from "@oclif/core";
import { ProjectCommand, printReport } from "./base.js";

export class View extends ProjectCommand {
  static override summary = "Open the book in a browser, to read, review and edit it.";
  static override description = "The page is served to this machine alone, and only the printed address can use it.";
  static override examples = ["<%= config.bin %> view", "<%= config.bin %> view --port 4400 --no-open"];
  static override flags = {
    port: Flags.integer({ summary: "By default, any that is free.", min: 0, max: 65_535, helpValue: "PORT" }),
    open: Flags.boolean({ summary: "Start the browser. By default, when run in a terminal.", allowNo: true }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(View);
    const { openBrowser } = await import("../../viewer/server/browser.js");
    const { LiveProject } = await import("../../viewer/server/live.js");
    const { serve } = await import("../../viewer/server/server.js");
    const live = new LiveProject(await this.openProject(flags));
    const { url, close } = await serve(live, flags.port ?? 0);
    try {
      await live.watch(() => {
        printReport(
          { json: { url }, text: () => url, notes: () => "The viewer is at this address. Ctrl-C stops it." },
          flags.json,
        );
        if (flags.open ?? process.stdout.isTTY) openBrowser(url);
      });
    } finally {
      close();
    }
  }
}
