// Each system's assembly links with nothing undefined, once it goes through slots.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { throughSlots } from "../../../src/bindgen/wrappers/slots.ts";
import { CPUS } from "../../../src/cpu/all.ts";
import { createWorkspace } from "../workspace.ts";

const workspace = createWorkspace("slots");
const TEXT = "a total@GOTPCREL(%rip) :got:total .refptr.total b";
const SOURCE = `
extern int total, table[];
int callee(int), tail(int), compared(int), listed(int);
static int (*volatile list[])(int) = { listed };
static __attribute__((noinline)) int own(int x) { return x * total; }
int call(int x) { total += x; return table[3] + callee(x) + own(x) + list[0](x); }
int jump(int x) { return x ? tail(x) : 0; }
const char *text(void) { return "${TEXT}"; }
void *address(void) { return compared; }`;
const SYSTEMS = [
  ["linux-gnu", "ELF", ["-Wl,-z,defs"]],
  ["apple-macos11", "Mach-O", []],
  ["w64-mingw32", "PE", ["-Wl,--entry="]],
] as const;

for (const cpu of CPUS) {
  for (const [system, format, flags] of SYSTEMS) {
    test(`${cpu.name}, ${format}`, () => {
      const clang = (words, input) =>
        execFileSync("clang-19", [`--target=${cpu.architectures[1]}-${system}`, ...words], { input, encoding: "utf8" });
      const compiled = clang(["-O2", "-fPIC", "-fno-stack-protector", "-S", "-xc", "-", "-o", "-"], SOURCE);
      const imports = { isImport: (name) => SOURCE.includes(name), isVariable: (name) => /total|table/.test(name) };
      const { assembly, slots } = throughSlots(compiled, cpu.dialect.assembly, format, imports);
      assert.deepEqual(slots.toSorted(), ["callee", "compared", "listed", "table", "tail", "total"]);
      assert.ok(assembly.includes(TEXT));
      const output = workspace.path(`${cpu.name}-${format}`);
      clang(["-shared", "-nostdlib", "-fuse-ld=lld", ...flags, "-xassembler", "-", "-o", output], assembly);
    });
  }
}
