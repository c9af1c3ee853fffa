// npm run report
// Runs the suite, a sample of signatures and the README's commands here, and writes eightbyte-report.txt for the maintainers.
// It sends nothing. The file holds the versions, the CPU's name and the tests' output, with the home folder left out.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus, homedir, release, type } from "node:os";
import { join } from "node:path";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

function outputOf(command, ...args) {
  const { stdout, stderr, error, status } = spawnSync(command, args, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  return { text: error ? error.message : (stdout + stderr).trim(), status };
}

const firstLine = (...command) => outputOf(...command).text.split("\n")[0];

installTools();
const pageSize = process.platform === "win32" ? 4096 : firstLine("getconf", "PAGESIZE");
const sections = [
  [
    `${type()} ${release()}, ${process.arch}, ${cpus()[0]?.model}, pages of ${pageSize} bytes`,
    `commit ${firstLine("git", "describe", "--always", "--dirty")}`,
    ...["gcc", "g++"].map((compiler) => firstLine(compiler, "--version")),
    ...Object.entries(RUNTIMES).map(([name, { path }]) => `${name}: ${firstLine(path, "--version")}`),
  ].join("\n"),
];
const abi = firstLine(RUNTIMES.bun.path, "--print", 'require("./tests/support/cpu.ts").HOST_ABI');
for (const command of [
  ["scripts/test/suite.mjs", "--all", ...process.argv.slice(2)],
  ["scripts/test/campaign.mjs", "--count", "2000", "--abi", abi],
  ["scripts/test/readme.mjs"],
]) {
  console.log(`Running ${command.join(" ")}...`);
  const { text, status } = outputOf(process.execPath, ...command);
  console.log(text.split("\n").at(-1));
  sections.push(`== ${command.join(" ")}\n${text}`);
  if (status !== 0) process.exitCode = 1;
}
const path = join(root, "eightbyte-report.txt");
writeFileSync(path, `${sections.join("\n\n").replaceAll(homedir(), "~")}\n`);
console.log(`Wrote ${path}. Read it, and attach it to an issue.`);
