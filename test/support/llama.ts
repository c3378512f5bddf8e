import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import { findTool } from "./tools.js";

export const LLAMA = findTool("llama/tiny.gguf") && findTool("llama/bin/llama-server");
const LLAMA_KEY = "llama-key-0123456789";

async function findFreePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as any;
  await once(probe.close(), "close");
  return port;
}

/** llama.cpp's server on loopback, with the model that `.ci/tiny-model.py` writes. */
export async function startLlama() {
  const port = await findFreePort();
  const flags = `--host 127.0.0.1 --port ${port} --api-key ${LLAMA_KEY} --chat-template chatml --offline --threads 1 --parallel 1`;
  const child = spawn(LLAMA, ["--model", findTool("llama/tiny.gguf"), ...flags.split(" ")], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));
  // Only once it says that it listens is the port known to be its own.
  while (!log.includes("server is listening")) {
    if (child.exitCode !== null) throw new Error(log);
    await setTimeout(50);
  }
  const url = `http://127.0.0.1:${port}/v1`;
  const env = {
    OPENAI_BASE_URL: url,
    ANTHROPIC_BASE_URL: url,
    OPENAI_API_KEY: LLAMA_KEY,
    ANTHROPIC_API_KEY: LLAMA_KEY,
  };
  return { url, env, stop: () => void child.kill("SIGKILL") };
}
