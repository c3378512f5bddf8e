// Preloaded into the binary. At the Nth step that changes something, it kills the process or fills the disk.
// FAULT is "kill:N" or "full:N".
const fs = require("node:fs");
const processes = require("node:child_process");

const [kind, at] = process.env.FAULT.split(":");
let steps = 0;

function intercept(owner, name, { counts = () => true, before = () => {}, fills = false } = {}) {
  const real = owner[name];
  owner[name] = (...args) => {
    if (!counts(...args) || (kind === "full" && !fills) || ++steps < Number(at)) return real(...args);
    before(real, ...args);
    if (kind === "kill") process.kill(process.pid, "SIGKILL");
    throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC", syscall: "write" });
  };
}

const writeHalf = (write, path, content) => write(path, content.slice(0, content.length >> 1));
intercept(fs, "writeFileSync", { before: writeHalf, fills: true });
intercept(fs, "rmSync");
intercept(processes, "spawn", { counts: (_, args) => args.some((word) => /^(?:add|commit|update-\w+)$/.test(word)) });
