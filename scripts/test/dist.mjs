// npm run test:dist [-- part of a check's name ...]
// Packages the working tree outside the checkout, and runs each way of getting eightbyte: tests/dist/*.check.ts.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildDist, writeDist } from "../lib/dist-files.mjs";
import { runAll, runSuite } from "../lib/runner.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });

/** A repository that holds what a commit of the working tree would, with dist/ up to date. */
async function stageRepository(folder) {
  for (const path of git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (path && existsSync(join(root, path))) cpSync(join(root, path), join(folder, path));
  }
  writeDist(await buildDist(), join(folder, "dist"));
  git(folder, "init", "--quiet", "--initial-branch=main");
  git(folder, "add", ".");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  git(folder, ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "--message=Stage");
}

installTools();
const filters = process.argv.slice(2);
const checks = readdirSync(join(root, "tests/dist"))
  .filter((name) => name.endsWith(".check.ts"))
  .filter((name) => filters.length === 0 || filters.some((part) => name.includes(part)));
if (checks.length === 0) throw new Error(`no check matches ${filters.join(" or ")}`);

const stage = mkdtempSync(join(tmpdir(), "eightbyte-dist-"));
try {
  await stageRepository(join(stage, "repository"));
  const { path, test } = RUNTIMES.node;
  const env = { EIGHTBYTE_STAGE: stage, EIGHTBYTE_SYSTEM_NODE: process.execPath };
  await runAll(checks.map((name) => () => runSuite(name, path, test([`./tests/dist/${name}`]), env)));
} finally {
  rmSync(stage, { recursive: true });
}
