// What a header and a command line say stays text in both files, and the flags of this form are checked.
import assert from "node:assert/strict";
import { test } from "node:test";
import { alloc, offsetof } from "../../../../mod.ts";
import { buildLibrary } from "../../../support/compile.ts";
import { createWorkspace } from "../../workspace.ts";
import { checksTypes } from "./support.ts";

const HEADER = `a \`\${b}\`.h`;
const ATTACK = `\${globalThis.escaped = 1}\` + (globalThis.escaped = 2) + \` </script> \\`;
const WORDS =
  `any async await bigint boolean class declare delete eval export function in infer is keyof let module namespace never new
  null number object of out readonly string symbol this type undefined unique unknown var yield Object Symbol URL Promise
  Readonly ArrayLike Uint8Array Callable Pointer Struct Symbols defineModule library openLibrary symbols globalThis __proto__ constructor then`.split(
    /\s+/,
  );

test("comments, strings, labels, file names and the command stay text", async () => {
  const workspace = createWorkspace("script-text");
  const label = `odd\${x}\`\\\\n`;
  workspace.write(
    HEADER,
    `/// ends */ globalThis.escaped = 3; /* @ts-nocheck \u2028 globalThis.escaped = 4;
     struct note { int é; ///< */ wrong: syntax here /*
       int $; };
     #define TEXT ${JSON.stringify(ATTACK)} "\\n\u2028"
     /// \`\${globalThis.escaped = 5}\`
     int abs(int);
     int labelled(void) __asm__("${label}");
     #define LENGTH(n) (abs(n) + (int)sizeof("*/ globalThis.escaped = 6; /*"))
     int naïve(struct note *é);`,
  );
  const flags = [
    "--library",
    "c",
    "--library",
    ATTACK,
    "-o",
    "it's here.js",
    "--",
    "-DX=1\nglobalThis.escaped = 7;\u2028//",
  ];
  workspace.bindgen([HEADER, ...flags]);
  const { symbols, TEXT, note } = await workspace.load("it's here.js");
  assert.deepEqual([TEXT, symbols.LENGTH(-1), symbols.labelled, symbols.naïve], [`${ATTACK}\n\u2028`, 31, null, null]);
  assert.deepEqual([offsetof(note, "$"), alloc(note, { é: 2 }).é, globalThis.escaped], [4, 2, undefined]);
  assert.match(
    workspace.read("it's here.js"),
    /^\/\/ eightbyte bindgen .* 'a `\$\{b\}`\.h' --library c .*\n\/\/ That command/,
  );
  assert.doesNotMatch(workspace.read("it's here.d.ts"), /@ts-nocheck/);
  workspace.write("main.ts", `import { symbols } from "./it's here.js";\nexport const size: number = symbols.abs(1);`);
  if (checksTypes) workspace.typeCheck({ skipLibCheck: false });
});

test("C may use the words of JavaScript, TypeScript and the module, for anything", async () => {
  const workspace = createWorkspace("script-words");
  const structs = WORDS.map(
    (word) => `struct ${word} { int ${word}; char text[2]; int list[2]; struct ${word} *link; };`,
  );
  const prototypes = WORDS.map((word) => `int ${word}(int ${word}, struct ${word} *room)`);
  const more = "struct in_Value { int a; }; extern const struct in fixed; static const int out_Input = 1;";
  workspace.write("words.h", [...structs, more, ...prototypes.map((prototype) => `${prototype};`)].join("\n"));
  const bodies = prototypes.map((prototype, index) => `${prototype} { return room->${WORDS[index]} = ${index}; }`);
  workspace.bindgen(["words.h", "--library", buildLibrary([...structs, ...bodies].join("\n")), "-o", "words.js"]);
  const { symbols, class_, Pointer, symbols_ } = await workspace.load("words.js");
  assert.deepEqual(Object.keys(symbols), ["fixed", ...WORDS]);
  for (const [index, word] of WORDS.entries()) {
    const [result, room] = symbols[word].out(0);
    assert.deepEqual([result, room[word]], [index, index], word);
  }
  assert.deepEqual([class_.name, Pointer.name, symbols_.name], ["class_", "Pointer", "symbols_"]);
  if (checksTypes) workspace.typeCheck({ skipLibCheck: false });
});

test("a thousand structs that point to each other load", async () => {
  const workspace = createWorkspace("script-chain");
  const links = Array.from(
    { length: 1000 },
    (_, index) => `struct s${index} { struct s${(index + 1) % 1000} *next; int n; };`,
  );
  workspace.write("chain.h", `${links.join("\n")}\nint abs(int);`);
  workspace.bindgen(["chain.h", "--library", "c", "-o", "chain.js"]);
  const { s0 } = await workspace.load("chain.js");
  assert.equal(alloc(s0, { next: { next: { n: 2 } } }).next.next.n, 2);
});

test("a flag or a name that cannot be served is refused", () => {
  const workspace = createWorkspace("script-flags");
  workspace.write("one.h", "typedef double real; real fabs(real); int abs(int);");
  for (const [flags, status, message] of [
    [["-o", "one.ts", "--number", "real"], 2, /--number needs a JavaScript module/],
    [["--nullable", "abs"], 2, /--nullable needs a JavaScript module/],
    [["-o", "one.cjs"], 2, /name it NAME.js or NAME.mjs/],
    [["-o", "one.js", "--number", "real"], 1, /--number.*real/],
    [["-o", "one.js", "--nullable", "abs"], 1, /--nullable.*abs/],
  ]) {
    const outcome = workspace.attempt(["one.h", "--library", "m", ...flags]);
    assert.match(outcome.stderr, message);
    assert.equal(outcome.status, status);
  }
});
