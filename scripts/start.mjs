// Runs the libc example on Bun and on Deno.
import { spawnSync } from "node:child_process";
import { installTools, RUNTIMES, root } from "./lib/tools.mjs";

installTools();
for (const [name, args] of Object.entries({ bun: [], deno: ["run", "--allow-ffi"] })) {
  console.log(`\n$ ${[name, ...args].join(" ")} examples/libc.ts`);
  const { status } = spawnSync(RUNTIMES[name].path, [...args, "examples/libc.ts"], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(1);
}
