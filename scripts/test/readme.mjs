// npm run test:readme
// Does what README.md tells a new user to do, in an empty folder: installs the last commit, runs bindgen, and runs
// each program on each runtime. It needs git, libclang, a C compiler and zlib with its header.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { runAll } from "../lib/runner.mjs";
import { installTools, RUNTIMES, root } from "../lib/tools.mjs";

installTools();
const readme = readFileSync(join(root, "README.md"), "utf8");
const commands = /^```sh\n([^`]*)/m.exec(readme)[1].replace(/ *#.*/g, "").trim().split("\n");
const programs = [...readme.matchAll(/^```ts\n([\s\S]*?)^```\s+```text\n([^`]*)/gm)];
if (programs.length === 0) throw new Error("README.md shows no program with its output");

const folder = mkdtempSync(join(tmpdir(), "eightbyte-readme-"));

/** Without `shown`, a command need only end well. */
function step(label, { path, env }, args, shown) {
  // There npm and npx are scripts for the shell.
  const shell = /^np[mx]$/.test(path) && process.platform === "win32";
  const options = { cwd: folder, env: { ...process.env, NO_COLOR: "1", ...env }, encoding: "utf8", shell };
  const { status, signal, stdout, stderr, error } = spawnSync(path, args, options);
  const isRight = status === 0 && (shown === undefined || stdout.replaceAll("\r\n", "\n") === shown);
  console.log(`${label}: ${isRight ? "passed" : `failed with ${error ?? signal ?? status}\n${stdout}${stderr}`}`);
  return isRight ? { passed: 1 } : { failed: 1 };
}

/** The Node that runs this script may be older than eightbyte needs. */
const onPinnedNode = { ...RUNTIMES.node.env, PATH: dirname(RUNTIMES.node.path) + delimiter + process.env.PATH };

function runCommand(line) {
  const clone = pathToFileURL(root).href.replace(/\/$/, "");
  const [command, ...args] = line.replace("file:///PATH/eightbyte", clone).split(" ");
  return step(line, { path: command, env: onPinnedNode }, args);
}

function runProgram([, code, shown], index) {
  const file = `program-${index + 1}.mts`;
  writeFileSync(join(folder, file), code);
  return Object.entries(RUNTIMES).map(([name, runtime]) =>
    step(`${name} ${file}`, runtime, [...runtime.run, file], shown),
  );
}

try {
  // As `npm init -y` writes it.
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }\n');
  const outcomes = [...commands.map(runCommand), ...programs.flatMap(runProgram)];
  await runAll(outcomes.map((outcome) => () => outcome));
} finally {
  rmSync(folder, { recursive: true });
}
