// npm run test:images [-- x86_64|aarch64]
// Runs the shim's tests on Linux with the code of another system's shim in place of the ELF one, under qemu for arm64.
// docs/testing.md says what that proves. The x86-64 PE image runs under Wine instead.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { emulated } from "../lib/qemu.mjs";
import { matching, runAll, runSuite, testFiles } from "../lib/runner.mjs";
import { stageCopy } from "../lib/stage.mjs";
import { ALL_RUNTIMES, installTools, root } from "../lib/tools.mjs";
import { wrapImage } from "../lib/wrap-image.mjs";

const SHORT = [
  "aarch64/machine",
  "aarch64/shapes",
  "calls/errno",
  "calls/variadic",
  "callbacks/callbacks",
  "calls/async",
];
const RUNS = [
  {
    cpu: "x86_64",
    format: "mach-o",
    name: "bun",
    route: "shim",
    tests: ["/abi/", "/calls/", "/callbacks/callbacks", "/callbacks/threads"],
  },
  {
    cpu: "x86_64",
    format: "mach-o",
    name: "node",
    route: "auto",
    tests: ["/calls/", "/marshal/va-list"],
  },
  {
    cpu: "x86_64",
    format: "mach-o",
    name: "node24",
    route: "auto",
    tests: ["calls/errno", "calls/variadic", "callbacks/callbacks"],
  },
  // Apple's CPUs are newer than the one that qemu plays by default.
  {
    cpu: "aarch64",
    format: "mach-o",
    name: "bun",
    route: "auto",
    qemuCpu: "max,pauth=off",
    tests: [...SHORT, "calls/syscall"],
  },
  // It has no stubs for jumps.
  {
    cpu: "aarch64",
    format: "pe",
    name: "bun",
    route: "shim",
    tests: SHORT,
    adapter: join(root, "tests/windows/kernel32.c"),
  },
];

/** The first string in a generated module, after `word`. */
const stringIn = (path, word) =>
  new RegExp(`${word}[^"]*"([^"]*)"`).exec(readFileSync(join(root, "src", path), "utf8"))[1];

function run({ cpu, format, name, route, tests, adapter, qemuCpu = "" }) {
  const copy = stageCopy(`${cpu}-${format}-${name}`);
  const image = Buffer.from(stringIn(`cpu/${cpu}/generated/${format}.ts`, "export"), "base64");
  const wrapped = wrapImage(image, `${cpu}-linux-gnu`, stringIn("shim/generated/contract.ts", "SONAME"), adapter);
  writeFileSync(join(copy, `src/cpu/${cpu}/generated/elf.ts`), `export const ELF = "${wrapped.toString("base64")}";\n`);
  const { path, test, env } = cpu === "aarch64" ? emulated(name) : ALL_RUNTIMES[name];
  // A guarded call needs the unwind data, which the wrapped image lacks.
  const files = matching(testFiles("tests", cpu === "aarch64" ? "arm64" : "x64"), tests).filter(
    (file) => !file.includes("/guarded/"),
  );
  return runSuite(
    `the ${cpu} ${format} shim, ${name}`,
    path,
    test(files),
    { ...env, EIGHTBYTE_ROUTE: route, EIGHTBYTE_QEMU_CPU: qemuCpu },
    copy,
  );
}

installTools();
const words = process.argv.slice(2);
await runAll(RUNS.filter(({ cpu }) => words.length === 0 || words.includes(cpu)).map((job) => () => run(job)));
