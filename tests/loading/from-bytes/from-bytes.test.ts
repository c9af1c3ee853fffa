import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { dlopen } from "../../../mod.ts";
import { X86_64 } from "../../../src/cpu/x86_64/cpu.ts";
import { ELF } from "../../../src/cpu/x86_64/generated/elf.ts";
import { MACH_O } from "../../../src/cpu/x86_64/generated/mach-o.ts";
import { PE } from "../../../src/cpu/x86_64/generated/pe.ts";
import { problemWithImage } from "../../../src/loading/image-check.ts";
import { hostCpu } from "../../../src/system/host.ts";
import { Random } from "../../abi/generator/random.ts";
import { buildLibrary } from "../../support/compile.ts";
import { notLinux, outputOf, quoted } from "../../support/programs.ts";
import { testUnless } from "../../support/runtime.ts";

const bytesOf = (source) => new Uint8Array(readFileSync(buildLibrary(source)));
const numbered = (number) => bytesOf(`int number(void) { return ${number}; }`);

test("a library can be bytes, in a buffer or a view", () => {
  const padded = new Uint8Array([0, ...numbered(3)]).subarray(1);
  for (const [index, bytes] of [numbered(1), numbered(2).buffer, padded].entries()) {
    using library = dlopen(bytes, "int number(void);");
    assert.equal(library.symbols.number(), index + 1);
  }
});

testUnless(notLinux, "that needs only the FFI permission", () => {
  const code = `console.log(String(dlopen(new Uint8Array(${quoted([...numbered(7)])}), "int number(void);").symbols.number()));`;
  assert.equal(outputOf(code, { permissions: ["--allow-ffi"] }), "7");
});

testUnless(notLinux, "bytes that cannot load say why, and leave no descriptor", () => {
  const good = numbered(1);
  const otherCpu = { name: "number 243", ELF: 243, PE: 243 };
  const cases = [
    [new Uint8Array(0), /the bytes are no shared library: they do not begin as ELF files do/],
    [new TextEncoder().encode("GROUP ( libc.so.6 )"), /are no shared library/],
    [good.with(16, 1), /are no shared library, but an ELF object file/],
    ...[30, 100, 5000, good.length - 1].map((length) => [
      good.subarray(0, length),
      /the bytes are cut short: there are/,
    ]),
    [good.with(18, otherCpu.ELF), new RegExp(`are for another CPU: ${otherCpu.name}, and this is ${hostCpu.name}`)],
    [good.with(4, 1), /are for another CPU: a 32-bit/],
    [Buffer.from(PE, "base64"), /are for another system: they are PE, and linux loads ELF/],
    [bytesOf("int absent(void); int number(void) { return absent(); }"), /the library: undefined symbol: absent$/],
  ];
  dlopen(good, "int number(void);").close();
  const descriptors = () => readdirSync("/proc/self/fd").length;
  const before = descriptors();
  for (const [bytes, message] of cases) assert.throws(() => dlopen(bytes, {}), { message });
  assert.throws(() => dlopen(good, "int other(void);"), /the library has no symbol "other"/);
  dlopen(good, "int number(void);").close();
  assert.equal(descriptors(), before);
});

for (const [os, image] of Object.entries({ linux: ELF, darwin: MACH_O, windows: PE })) {
  test(`the check of ${os}'s format answers for any damage, and sees every cut`, () => {
    const whole = new Uint8Array(Buffer.from(image, "base64"));
    const check = (bytes) => problemWithImage(bytes, os, X86_64);
    assert.equal(check(whole), undefined);
    const random = new Random(whole.length);
    for (let round = 0; round < 3000; round++) {
      assert.match(check(whole.subarray(0, random.between(4, round % 2 ? 700 : whole.length - 1))), /^are cut short/);
      const damaged = whole.slice();
      for (let left = random.between(1, 8); left > 0; left--)
        damaged[random.between(0, random.pick([63, 700]))] = random.pick([0, 255, random.word()]);
      assert.match(check(damaged) ?? "are fine", /^are /);
    }
  });
}
