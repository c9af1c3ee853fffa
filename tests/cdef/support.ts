import assert from "node:assert/strict";
import { dlopen } from "../../mod.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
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
