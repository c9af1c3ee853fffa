import { test } from "node:test";
import { cdef } from "../../mod.ts";
import { hostModel } from "../../src/system/host.ts";
import { Random } from "../abi/generator/random.ts";
import { notGnu } from "../support/compile.ts";
import { isArm, isMac, isWindows, testUnless } from "../support/runtime.ts";
import { assertGccAgrees, factsAbout, standardTypedefs } from "./support.ts";

function assertLayouts(source, headers = "") {
  const facts = Object.entries(cdef(source).types).flatMap(([name, type]) => factsAbout(name, type));
  assertGccAgrees(`${headers}\n${source}`, facts);
}

testUnless(notGnu(), "attributes bind where gcc binds them", () => {
  assertLayouts(`
    struct __attribute__((packed)) before { char a; int b; };
    struct after { char a; int b; } __attribute__((__packed__, __aligned__(2)));
    __attribute__((packed)) struct too_early { char a; int b; };
    typedef struct { char a; int b; } too_late __attribute__((packed));
    typedef struct { char a; int b; } __attribute__((aligned(32))) on_record;
    typedef struct { char a; int b; } on_typedef __attribute__((aligned(32))), unaffected;
    typedef __attribute__((aligned(16))) int wide, *wide_pointer;
    typedef long long narrow __attribute__((aligned(2)));
    typedef narrow narrow_pair[2];
    typedef wide same;
    typedef int twice __attribute__((aligned(32), aligned(8)));
    typedef __attribute__((aligned(8))) int both __attribute__((aligned(32)));
    typedef __attribute__((aligned(32))) int reversed __attribute__((aligned(8)));
    struct __attribute__((aligned(32))) twice_ { char a; char b __attribute__((aligned(4), aligned(2))); } __attribute__((aligned(8)));
    typedef narrow widened __attribute__((vector_size(16)));
    typedef int first __attribute__((aligned(4), vector_size(16)));
    typedef wide narrowed __attribute__((aligned(1)));
    struct typedefs { char a; narrow b; char c; same d; char e; narrow_pair f; on_typedef g; wide *h; };
    struct shared { char a; __attribute__((aligned(8))) char b, c; char d __attribute__((aligned)), e; };
    struct star { char a; void *__attribute__((aligned(32))) b, *c; };
    struct alignas_ { char a; _Alignas(double) char b; _Alignas(0) char c; _Alignas(2) _Alignas(wide) char d; };
    struct anonymous { char a; _Alignas(16) struct { char b; }; __attribute__((aligned(32))) union { char c; int d; }; };
    struct flexible { char a; double b[]; };
    struct zero { char a; int b[0]; struct {} c; char d[2][3]; };
    typedef float v4 __attribute__((vector_size(16))), plain;
    typedef int __attribute__((vector_size(2 * sizeof(int)))) v2, v2s[3];
    typedef float loose __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
    struct numbers { char a; __int128 b; _Float16 c; _Float128 d; float _Complex e; _Complex _Float16 f; loose g; };
    typedef unsigned word __attribute__((__mode__(__word__))), tiny __attribute__((mode(QI)));
    typedef _Complex bare;
    typedef long unsigned long int shuffled;
    typedef __typeof__(short[3]) through;
  `);
});

testUnless(notGnu(), "#pragma pack keeps a stack, and counts where a record ends", () => {
  const record = (name) => `struct ${name} { char a; long long b; };`;
  assertLayouts(`
    #pragma pack(2)
    ${record("a")}
    #pragma pack(push)
    ${record("b")}
    #pragma pack(push, outer, 1)
    ${record("c")}
    #pragma pack(push, 4)
    ${record("d")}
    #pragma pack(pop, outer)
    ${record("e")}
    #pragma pack()
    ${record("f")}
    #pragma pack(pop)
    ${record("g")}
    #pragma pack()
    struct h { char a; int b;
    #pragma pack(1)
    };
  `);
});

test("enums have gcc's sizes and signs", () => {
  const bodies = ["0", "-1", "255", "256", "-128", "-129", "65536", "0x80000000", "0x100000000", "-0x80000001LL"];
  const enums = bodies.flatMap((value, index) => [
    `enum plain${index} { P${index} = ${value} };`,
    `enum __attribute__((packed)) small${index} { S${index} = ${value} };`,
    `typedef enum { M${index} = -1, N${index} = ${value} } __attribute__((packed)) mixed${index};`,
  ]);
  assertLayouts(enums.join("\n"));
});

function randomRecords(random, count) {
  const integers = { char: 8, short: 16, unsigned: 32, "long long": 64, _Bool: 1, "enum tiny": 8 };
  const types = [...Object.keys(integers), "double", "void *", "low", "high"];
  const sometimes = (percent, text) => (random.chance(percent) ? text : "");
  const aligned = (percent) => sometimes(percent, `__attribute__((aligned(${2 ** random.between(0, 5)})))`);
  const packed = (percent) => sometimes(percent, "__attribute__((packed))");
  let names = 0;

  function member(depth) {
    const name = `m${names++}`;
    if (depth < 2 && random.chance(10)) return `${random.pick(["struct", "union"])} ${body(depth + 1)};`;
    if (random.chance(65))
      return `${sometimes(5, "_Alignas(64)")} ${random.pick(types)} ${name} ${aligned(10)} ${packed(10)};`;
    const [type, bits] = random.pick(Object.entries(integers));
    const width = random.between(0, bits);
    return `${type} ${width > 0 && random.chance(85) ? name : ""} : ${width} ${aligned(4)} ${packed(8)};`;
  }
  function body(depth) {
    const members = Array.from({ length: random.between(1, 5) }, () => member(depth));
    // gcc has those attributes only for x86.
    const rules = sometimes(isArm ? 0 : 30, `__attribute__((${random.pick(["ms", "gcc"])}_struct))`);
    return `{ ${members.join(" ")} } ${packed(20)} ${aligned(10)} ${rules}`;
  }

  const lines = [
    "enum __attribute__((packed)) tiny { TINY };",
    "typedef double low __attribute__((aligned(2))); typedef short high __attribute__((aligned(16)));",
  ];
  for (let index = 0; index < count; index++) {
    lines.push(`#pragma pack(${sometimes(30, 2 ** random.between(0, 4))})`);
    lines.push(`typedef ${random.chance(80) ? "struct" : "union"} ${body(0)} r${index} ${aligned(10)};`);
    if (index < 20) types.push(`r${index}`);
  }
  return lines.join("\n");
}

testUnless(notGnu(), "random mixes of every layout feature agree with gcc", () => {
  assertLayouts(randomRecords(new Random(1), 300));
});

test("the standard types are those of the C library", () => {
  const { source, headers } = standardTypedefs(hostModel, isWindows ? "windows" : isMac ? "darwin" : "glibc", isArm);
  assertLayouts(source, headers);
});
