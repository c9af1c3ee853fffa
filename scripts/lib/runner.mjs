// Runs test files under a runtime's own test runner, and adds up what the runners report.
import { spawn } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.mjs";

/** The test files in a folder and below it, as paths from the project's root, without the other CPU's. */
export function testFiles(folder, arch = process.arch, ending = ".test.ts") {
  const otherCpu = arch === "arm64" ? "x86_64" : "aarch64";
  return readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.includes(otherCpu))
    .map((name) => `./${folder}/${name.replaceAll("\\", "/")}`)
    .sort();
}

/** The files whose path holds one of `filters`, or all of them if there is no filter. */
export function matching(files, filters) {
  const found = files.filter((file) => filters.length === 0 || filters.some((part) => file.includes(part)));
  if (found.length === 0) throw new Error(`no test file matches ${filters.join(" or ")}`);
  return found;
}

/** One file that imports them all, so that Deno and Node load and optimise eightbyte once, as Bun does. */
export function joined(label, files) {
  const path = `./.build/suite/${label}-${process.pid}.test.mjs`;
  mkdirSync(join(root, ".build/suite"), { recursive: true });
  // Deno would pass over a file that throws as it loads, so that becomes a failing test.
  const text = `import { test } from "node:test";
for (const file of ${JSON.stringify(files)})
  await import("../." + file).catch((error) => void test(file, () => Promise.reject(error)));
`;
  writeFileSync(join(root, path), text);
  process.once("exit", () => rmSync(join(root, path)));
  return [path];
}

/** The closing lines of `bun test`, `deno test` and `node --test`. */
const COUNTS = {
  passed: /^ *(\d+) pass\s*$|\| (\d+) passed|^ℹ pass (\d+)/gm,
  failed: /^ *(\d+) fail\s*$|\| (\d+) failed|^ℹ fail (\d+)/gm,
  skipped: /^ *(\d+) skip\s*$|\| (\d+) ignored|^ℹ skipped (\d+)/gm,
};

function lastCount(output, pattern) {
  return Number([...output.matchAll(pattern)].at(-1)?.slice(1).find(Boolean) ?? 0);
}

/** Prints one line if all is well, the reason for each skip, and the whole output otherwise. */
export async function runSuite(label, command, args, env = {}, cwd = root) {
  const started = performance.now();
  const child = spawn(command, args, {
    cwd,
    // Node spends most of a short script on stripping types, unless it has a cache.
    env: { ...process.env, NO_COLOR: "1", NODE_COMPILE_CACHE: join(root, ".build/node-cache"), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
  }
  const status = await new Promise((resolve) =>
    child.on("close", (code, signal) => resolve(signal ?? code)).on("error", resolve),
  );
  const counts = Object.fromEntries(
    Object.entries(COUNTS).map(([name, pattern]) => [name, lastCount(output, pattern)]),
  );
  if (status !== 0 || counts.passed === 0) {
    counts.failed ||= 1;
    console.log(`${output}\n${label} ended with ${status}`);
  }
  for (const line of new Set(output.match(/SKIPPED .*/g))) console.log(`  ${line}`);
  console.log(`${label} in ${Math.round((performance.now() - started) / 1000)} s: ${describeCounts(counts)}`);
  return counts;
}

function describeCounts({ passed, failed, skipped }) {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
}

/** Runs the jobs two at a time, prints the total and sets the exit code. */
export async function runAll(jobs) {
  const total = { passed: 0, failed: 0, skipped: 0 };
  const queue = [...jobs];
  async function work() {
    for (let job = queue.shift(); job; job = queue.shift()) {
      for (const [name, count] of Object.entries(await job())) total[name] += count;
    }
  }
  await Promise.all([work(), work()]);
  console.log(describeCounts(total));
  process.exitCode = total.failed > 0 ? 1 : 0;
}
