import assert from "node:assert/strict";
import { dlopen } from "../../mod.ts";
import { isRecord, namedFields } from "../../src/abi/types.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { standardTypes } from "../../src/cdef/vocabulary/standard.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { buildLibrary } from "../support/compile.ts";

/** Parses as on Linux, whatever the host. */
export function parse(source) {
  return parseDeclarations(LP64, source);
}

/** Spells a type, or a symbol's entry, out in full. */
export function spell(type) {
  if ("parameters" in type) {
    const list = [...type.parameters.map(spell), ...(type.variadic ? ["..."] : [])].join(", ");
    return `${type.abi === "win64" ? "win64 " : ""}(${list}) ${spell(type.result)}`;
  }
  if (type.kind === undefined) return `global ${spell(type.type)}`;
  if (type.kind === "function") return `fn${type.signature.abi === "win64" ? " " : ""}${spell(type.signature)}`;
  if (type.kind === "pointer") return `*${type.copies ? "const " : ""}${spell(type.target())}`;
  return type.kind === "array" ? `[${type.flexible ? "" : type.length}]${spell(type.element)}` : type.name;
}

/** `source` marks with ‸ where the error must point. */
export function assertRefused(marked, pattern) {
  const lines = marked.slice(0, marked.indexOf("‸")).split(/\r\n?|\n/);
  const [line, column] = [lines.length, [...lines.at(-1)].length + 1];
  assert.throws(
    () => parse(marked.replace("‸", "")),
    (error) => {
      const context = `${marked.slice(0, 200)} gave ${error}`;
      assert.ok(error instanceof SyntaxError, context);
      assert.ok(error.message.startsWith(`cdef(): line ${line}, column ${column}: `), context);
      assert.deepEqual([error.line, error.column], [line, column]);
      assert.match(error.message, pattern);
      return true;
    },
    marked.slice(0, 200),
  );
}

/** Asserts that gcc, given `declarations`, finds each of the `[expression, value]` pairs. */
export function assertGccAgrees(declarations, pairs) {
  const source = `${declarations}
    #pragma pack()
    long long lowest_bit(const void *bytes) {
      long long bit = 0;
      while (!(((const unsigned char *)bytes)[bit / 8] >> bit % 8 & 1)) bit++;
      return bit;
    }
    void answer(long long *out) { ${pairs.map(([expression]) => `*out++ = ${expression};`).join("\n")} }`;
  using library = dlopen(buildLibrary(source, { flags: ["-O0", "-w"] }), { answer: { parameters: ["pointer"] } });
  const answers = new BigInt64Array(pairs.length);
  library.symbols.answer(answers);
  const wrong = pairs.flatMap(([expression, value], index) =>
    BigInt.asIntN(64, BigInt(value)) === answers[index] ? [] : `${expression} is ${answers[index]}, not ${value}`,
  );
  assert.ok(pairs.length > 0);
  assert.deepEqual(wrong, []);
}

/** Pairs of a C expression about a type, and the value that it has for us. */
export function factsAbout(name, type) {
  const facts = [
    [`sizeof(${name})`, type.size],
    [`__alignof__(${name})`, type.align],
  ];
  if (type.kind === "integer") facts.push([`(${name})-1 < 0`, type.signed]);
  for (const field of isRecord(type) ? namedFields(type.fields) : []) {
    facts.push(
      field.bits
        ? [`({ static ${name} v; v.${field.name} = 1; lowest_bit(&v); })`, field.offset * 8 + field.bits.shift]
        : [`__builtin_offsetof(${name}, ${field.name})`, field.offset],
    );
  }
  return facts;
}

const POSIX_HEADERS =
  "dlfcn errno nl_types regex iconv langinfo locale wctype pthread sys/wait poll termios netinet/in sys/resource sys/socket sys/statvfs";
const HEADERS = {
  glibc: `uchar ${POSIX_HEADERS} mqueue linux/aio_abi linux/types`,
  darwin: `${POSIX_HEADERS} mach/mach`,
  windows: "uchar ws2tcpip",
};
/** Names that cdef knows everywhere, and that these headers or their compiler lack. */
const ABSENT = {
  glibc: /^__float128$/,
  darwin: /^(_Float(32|64|128)x?|__float(80|128)|char(16|32)_t|off64_t)$/,
  windows: /^u_int\d+_t$/,
};

/** A typedef of each standard type that has a layout, and the lines that include its header. */
export function standardTypedefs(model, platform, isArm) {
  const common = "math stdarg stdbool stddef stdint stdlib inttypes signal time wchar unistd sys/types";
  // Parsing <immintrin.h> takes gcc longer than all the rest, so the wider vectors are left to the sizes in their names.
  const isLeftOut = (name) =>
    /^(char8_t|__m(256|512).?)$| /.test(name) ||
    ABSENT[platform].test(name) ||
    (platform === "windows" && isArm && /^(_Float(32|64|128)x?|__float128)$/.test(name));
  const names = [...standardTypes(model, platform)]
    .filter(([name, { kind }]) => !["opaque", "va_list", "void"].includes(kind) && !isLeftOut(name))
    .map(([name]) => `typedef ${name} my_${name};`);
  const includes = `${common} ${HEADERS[platform]} ${isArm ? "arm_neon" : "emmintrin"}`.split(" ");
  const defines = ["_GNU_SOURCE", "_WIN32_WINNT 0x0A00", "NTDDI_VERSION 0x0A00000B"];
  const lines = [...defines.map((macro) => `#define ${macro}`), ...includes.map((name) => `#include <${name}.h>`)];
  return { source: names.join("\n"), headers: lines.join("\n") };
}
