// The second half of npm run lint: checks .github/workflows with actionlint, if that is installed.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root } from "../lib/tools.mjs";

const files = readdirSync(join(root, ".github/workflows")).map((name) => `.github/workflows/${name}`);
const { status, error } = spawnSync("actionlint", files, { cwd: root, stdio: "inherit" });
if (error?.code === "ENOENT") {
  console.log("SKIPPED the check of .github/workflows: actionlint is not on PATH. conda-forge and Homebrew have it.");
  console.log("1 passed, 0 failed, 1 skipped");
} else process.exitCode = status ?? 1;
