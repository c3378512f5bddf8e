import { Flags } from "@oclif/core";
import { readVersion } from "../../../repo/package.js";
import { ProjectCommand } from "./base.js";
import { allowScripts } from "./model-flags.js";

export class Mcp extends ProjectCommand {
  static override summary = "Serve the book to an MCP client, over stdio.";
  static override examples = ["<%= config.bin %> mcp", "<%= config.bin %> mcp --dir ~/prompts --allow-write"];
  static override flags = {
    "allow-write": Flags.boolean({ summary: "Let the client create, update, delete and roll back, each as a commit." }),
    "allow-scripts": allowScripts,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Mcp);
    const { serve } = await import("../../mcp/server.js");
    await serve(await this.openProject(flags), {
      version: readVersion(),
      write: flags["allow-write"] === true,
      scripts: flags["allow-scripts"] === true,
    });
  }
}
