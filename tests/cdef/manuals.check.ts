/* Pasted manuals against the real headers. Needs manpages-dev, groff, libclang and MinGW. */
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { cdef } from "../../mod.ts";
import { generateBindings } from "../../src/bindgen/bindgen.ts";
import { withoutAliases } from "../../src/bindgen/model/model.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { byValue, standardTypes } from "../../src/cdef/vocabulary/standard.ts";
import { POINTER_NAME, WINDOWS_CONSTANTS, WINDOWS_RECORDS, WINDOWS_TYPES } from "../../src/cdef/vocabulary/windows.ts";
import { LLP64, LP64 } from "../../src/cpu/x86_64/models.ts";
import { root, testUnless } from "../support/runtime.ts";
import { synopses } from "./man-pages.ts";

const pages = synopses().map((page) => {
  try {
    return { ...page, symbols: cdef(page.text).symbols };
  } catch (error) {
    assert.ok(error instanceof SyntaxError && error.line > 0, `${page.page}: ${error.stack}`);
    return page;
  }
});
const pasted = pages.filter(({ symbols }) => symbols);

test("at least 85% of the SYNOPSIS sections paste whole", () => {
  console.log(`${pasted.length} of ${pages.length} SYNOPSIS sections paste whole`);
  assert.ok(pages.length > 800 && pasted.length >= 0.85 * pages.length);
});

test("no prototype is taken for prose", () => {
  for (const { page, text, symbols } of pasted) {
    const code = text.replace(/\/\*[\s\S]*?\*\//g, "");
    for (const [, name] of code.matchAll(/^ *(?!typedef)\w[\w ]*[ *](\w+)\((?!SYS_)[^;:]*\);/gm)) {
      assert.ok(name in symbols, `${page} lost ${name}`);
    }
  }
});

/** The width of a number that is pointed to counts too. Bytes and void are alike. */
function pointerTo(target) {
  return /^[iuf]\d\d+$/.test(target) ? `*${target}` : "pointer";
}

/** What decides how a value travels and is converted. */
function essence(type) {
  if (type.kind === "integer") return `${type.signed ? "i" : "u"}${type.size * 8}`;
  if (type.kind === "float") return type.name;
  if (type.kind === "array") return essence(type.element);
  if (type.kind === "pointer") return pointerTo(essence(type.target()));
  if (type.kind === "string" && type.name === "wstring") return "*i32";
  if (type.kind === "complex") return `complex ${essence(type.element)}`;
  if (type.kind === "struct" || type.kind === "union") return `${type.kind} of ${type.size}`;
  return ["void", "bool", "va_list"].includes(type.kind) ? type.kind : "pointer";
}

function headerEssence(aliased) {
  const type = withoutAliases(aliased);
  // The sockets' transparent unions are pointers to a caller.
  if (type.kind === "union" && type.name.includes("SOCKADDR_ARG")) return "pointer";
  if (type.kind === "pointer") return pointerTo(headerEssence(type.target));
  if (type.kind === "array") return headerEssence(type.element);
  if (type.kind === "complex") return `complex ${headerEssence(type.element)}`;
  return essence(type.kind === "scalar" ? LP64.names.get(type.name) : type);
}

function signature({ parameters, result, variadic }, describe) {
  return `${describe(result)} (${[...parameters.map(describe), ...(variadic ? ["..."] : [])].join(", ")})`;
}

/** The functions that bindgen finds in those headers of the C library that the pages include. */
function realFunctions() {
  const installed = execFileSync("dpkg", ["-L", "libc6-dev"], { encoding: "utf8" });
  const named = new Set(pasted.flatMap(({ text }) => [...text.matchAll(/#include <(.+?)>/g)].map((match) => match[1])));
  const headers = [...named].filter((name) => new RegExp(`^/usr/include/([\\w-]+-gnu/)?${name}$`, "m").test(installed));
  // This one is for 32-bit programs only.
  const usable = headers.filter((name) => name !== "sys/vm86.h");
  const input = `#define _GNU_SOURCE\n${usable.map((name) => `#include <${name}>\n`).join("")}`;
  const declared = new Set(
    execFileSync("gcc", ["-E", "-P", "-"], { input, encoding: "utf8", maxBuffer: 2 ** 26 }).match(/\w+(?= *\()/g),
  );
  mkdirSync(join(root, ".build"), { recursive: true });
  const folder = mkdtempSync(join(root, ".build", "manuals-"));
  try {
    writeFileSync(join(folder, "all.h"), input);
    const { symbols } = generateBindings({
      headers: [join(folder, "all.h")],
      libraries: ["c"],
      importFrom: "eightbyte",
      files: ["*"],
      only: pasted.flatMap(({ symbols }) => Object.keys(symbols)).filter((name) => declared.has(name)),
      ...{ clangFlags: [], preloads: [], exclude: [], optional: [], errno: [] },
    });
    return new Map(symbols.filter(({ isFunction }) => isFunction).map((symbol) => [symbol.name, symbol]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** All but the last group are where the page itself says something other than the header. */
const KNOWN_DIFFERENCES = [
  // An int, for an enum or an int of the other sign.
  ...["close_range", "getitimer", "setitimer", "getpriority", "setpriority", "getrlimit", "setrlimit", "prlimit"],
  // Fixed integers and pointers, which the header takes as `...`.
  ...["prctl", "ptrace", "ulimit"],
  // ioctl_tty(2) and others make the request an int, and sigreturn(2) gives no parameters.
  ...["ioctl", "sigreturn"],
  // What fexcept_t and wctrans_t point to is left opaque.
  ...["fegetexceptflag", "fesetexceptflag", "towctrans", "wctrans"],
];

test("the pasted signatures are those that bindgen reads from the headers", () => {
  const real = realFunctions();
  const compared = pasted.flatMap(({ symbols }) => Object.entries(symbols)).filter(([name]) => real.has(name));
  const differences = compared.flatMap(([name, entry]) => {
    const [ours, theirs] = [signature(entry, essence), signature(withoutAliases(real.get(name).type), headerEssence)];
    return ours === theirs ? [] : `${name}: ${ours}, not ${theirs}`;
  });
  console.log(`${compared.length - differences.length} of ${compared.length} signatures are the header's`);
  assert.ok(compared.length > 1400);
  assert.deepEqual(
    differences.filter((text) => !KNOWN_DIFFERENCES.includes(text.split(":")[0])),
    [],
  );
});

const MINGW = "x86_64-w64-mingw32-gcc";

function assertion(name, type) {
  const sameAs = (expression, other) => `sizeof(${expression}) == ${other.size}`;
  if (type.kind === "void") return `__builtin_types_compatible_p(${name}, void)`;
  if (type.kind === "opaque") return `__builtin_classify_type(*(${name} *)0) >= 12`;
  if (type.kind === "integer") return `${sameAs(name, type)} && ((${name})-1 < 0) == ${Number(type.signed)}`;
  if (type.kind === "float") return `${sameAs(name, type)} && __builtin_classify_type((${name})0) == 8`;
  const target =
    type.kind === "pointer" && type.target().size > 0
      ? ` && ${assertion(`__typeof__(*(${name})0)`, type.target())}`
      : "";
  return `__builtin_classify_type((${name})0) == 5${target}`;
}

const NO_MINGW = spawnSync(MINGW, ["--version"]).status !== 0 && `${MINGW} is not installed`;

function mingw(flag, text = "") {
  const input = `#define NTDDI_VERSION 0x0A00000B\n#include <winsock2.h>\n#include <windows.h>\n#include <winternl.h>\n${text}`;
  const { status, stdout, stderr } = spawnSync(MINGW, [flag, "-xc", "-"], {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  assert.equal(status, 0, stderr);
  return stdout;
}

testUnless(NO_MINGW, "Windows' types and constants are those of windows.h", () => {
  const types = standardTypes(LLP64, "windows");
  const names = Object.values(WINDOWS_TYPES).flatMap((list) => list.split(/\s+/));
  const pointers = [...new Set(mingw("-E").match(/\w+/g))].filter(
    (name) => POINTER_NAME.test(name) && !types.has(name),
  );
  assert.ok(pointers.length > 1000);
  const facts = [
    ...names.map((name) => assertion(name, types.get(name))),
    ...pointers.map((name) => `__builtin_classify_type((${name})0) == 5`),
    ...[...WINDOWS_CONSTANTS].map(([name, value]) => `${name} == ${value}`),
    ...Object.keys(WINDOWS_RECORDS).flatMap((name) => {
      const { size, align, fields } = types.get(byValue(name));
      return [
        `sizeof(${name}) == ${size} && _Alignof(${name}) == ${align}`,
        ...fields.map(
          (field) =>
            `offsetof(${name}, ${field.name}) == ${field.offset} && ${assertion(`__typeof__((${name}){}.${field.name})`, field.type)}`,
        ),
      ];
    }),
  ];
  mingw("-fsyntax-only", facts.map((fact) => `_Static_assert(${fact}, "");`).join("\n"));
});

testUnless(
  NO_MINGW,
  "at least 95% of the prototypes of kernel32, user32, gdi32 and advapi32 paste by themselves",
  () => {
    const headers = new Set(mingw("-M").match(/\S+\.h\b/g));
    const prototypes = [...headers].flatMap(
      (path) => readFileSync(path, "latin1").match(/^ *WIN(BASE|USER|GDI|ADV)API\b[^;{#]*\);/gm) ?? [],
    );
    const read = prototypes.filter((text) => {
      try {
        return Object.keys(parseDeclarations(LLP64, text).symbols).length === 1;
      } catch (error) {
        assert.ok(error instanceof SyntaxError, error);
        return false;
      }
    });
    console.log(`${read.length} of ${prototypes.length} Win32 prototypes paste`);
    assert.ok(prototypes.length > 2000 && read.length >= 0.95 * prototypes.length);
  },
);
