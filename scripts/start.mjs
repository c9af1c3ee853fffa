// Runs the libc example on Bun and on Deno.
import { spawnSync } from "node:child_process";
import { installTools, RUNTIMES, root } from "./lib/tools.mjs";

installTools();
/** Reading and writing are for the cache folder, from which macOS and Windows load the shim. */
const deno = ["run", "--allow-ffi", "--allow-read", "--allow-write"];
for (const [name, args] of Object.entries({ bun: [], deno })) {
  console.log(`\n$ ${[name, ...args].join(" ")} examples/libc.ts`);
  const { status } = spawnSync(RUNTIMES[name].path, [...args, "examples/libc.ts"], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(1);
}
