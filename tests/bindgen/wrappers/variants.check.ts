// Every wrapped macro of numbers in GLib, SDL2 and glibc gives C's answer, or an error that names --declare.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { runtime, testUnless } from "../../support/runtime.ts";
import { createWorkspace } from "../workspace.ts";
import { callsWithAnswers, compare } from "./oracle.ts";

const workspace = createWorkspace("variants");
const GLIBC =
  "math.h ctype.h endian.h byteswap.h sys/param.h sys/stat.h sys/wait.h sys/sysmacros.h sys/socket.h netinet/in.h netinet/ip.h sched.h syslog.h elf.h";

/** The wrappers' bytes are the same on each runtime, and the slow part, so the runtimes share the work. */
const SUBJECTS = [
  { name: "GLib", on: "bun", headers: ["glib.h"], package: "glib-2.0", least: 3000 },
  { name: "SDL2", on: "node", headers: ["SDL.h"], package: "sdl2", least: 1000 },
  { name: "glibc", on: "deno", headers: GLIBC.split(" "), least: 3000 },
];

for (const { name, on, headers, package: packageName, least } of SUBJECTS) {
  const elsewhere =
    on !== runtime && !process.env.EIGHTBYTE_ALL_MACROS && `it runs on ${on}, or with EIGHTBYTE_ALL_MACROS=1`;
  testUnless(elsewhere, `${name}'s macros agree with C, in both forms of module`, async () => {
    const ask = (what) => execFileSync("pkg-config", [what, packageName], { encoding: "utf8" }).trim().split(" ");
    const [flags, libraries] = packageName ? [ask("--cflags"), ask("--libs")] : [["-D_GNU_SOURCE"], []];
    const options = packageName ? ["--pkg-config", packageName] : ["-l", "m", "--", ...flags];
    for (const form of ["js", "ts"]) workspace.bindgen([...headers, "-o", `${name}.${form}`, ...options]);
    const calls = callsWithAnswers(workspace.read(`${name}.js`), {
      headers,
      flags,
      libraries,
      program: workspace.path(name),
    });
    for (const form of ["js", "ts"]) {
      const { agreed, wrong } = compare((await workspace.load(`${name}.${form}`)).symbols, calls);
      const macros = new Set(calls.map((call) => call.name)).size;
      console.log(`${name}.${form}: ${macros} macros, ${calls.length} calls, ${agreed} answers, ${wrong.length} wrong`);
      assert.ok(wrong.length === 0, wrong.slice(0, 20).join("\n"));
      assert.ok(agreed >= least, `only ${agreed} calls gave an answer`);
    }
  });
}
