// `eightbyte bindgen`: its options, and the files that it writes.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { generateBindings } from "../bindgen/bindgen.ts";
import { wrap } from "../bindgen/emit/text.ts";
import { Failure } from "../bindgen/failure.ts";
import { allTargets } from "../bindgen/model/target.ts";
import { parseWords, UsageError } from "./arguments.ts";

const help =
  (): string => `Usage: eightbyte bindgen HEADER... --library NAME|--pkg-config NAME [-o FILE] [options] [-- clang flags]

Writes a typed module for a C library. HEADER is a path, or a name as in #include.

  -l, --library NAME    The library, as dlopen takes it. Repeat to try several in order.
      --pkg-config NAME The package that gives the compiler's flags and the library.
  -o, --output FILE     NAME.js or NAME.mjs: JavaScript, with a declaration file beside it.
                        NAME.ts, or standard output if left out: the older form, in TypeScript.
      --target LIST     Write one module for several systems and CPUs: all, or names with commas between.
                        JavaScript only. Default: this machine.
  -I, --include FOLDER  A folder of headers to search.
      --sysroot FOLDER  A system's own headers. Default: this machine's, or Zig's for another target.
      --number PATTERN  These integer typedefs arrive as numbers, as size_t does. JavaScript only.
      --nullable PATTERN
                        These results, globals and fields are typed "| null". JavaScript only.
      --live            Pointers to structs and unions arrive as live objects. JavaScript always has it.
      --declare 'PROTOTYPE'
                        Other types for a function or a callback's typedef, or those of a macro.
      --free PATTERN=FUNCTION
                        These functions give a string, which FUNCTION then frees.
      --preload NAME    A library to load first, whose symbols this one needs.
      --only PATTERN    Bind only these names, and the types that they need.
      --exclude PATTERN Leave out these names.
      --file PATTERN    Bind what these files declare, instead of HEADER and its parts.
      --optional PATTERN
                        These symbols are null where the library lacks them.
      --errno PATTERN   These functions capture errno.
      --guarded PATTERN These functions may be left by a C++ exception or a longjmp.
      --import FROM     Where the module imports eightbyte from. Default: eightbyte.
      --libclang PATH   libclang's file or folder. Default: LIBCLANG_PATH, or the newest installed.
  -h, --help            Show this text.

In a PATTERN, * is any text and ? is one character. The options that name things can be repeated.
Macros and inline functions are compiled with $CC, else cc or clang. Other targets need clang and lld.

The targets are
${wrap(allTargets().map(({ name }) => name))}
A value of --library, --preload, --include or --sysroot can be for some of them: --library win32=zlib1.

Example: eightbyte bindgen sqlite3.h --library sqlite3 -o sqlite3.js
`;

const SCRIPT = /\.(m?)js$/;

const MANY = { type: "string", multiple: true } as const;

const OPTIONS = {
  library: { ...MANY, short: "l" },
  output: { type: "string", short: "o" },
  "pkg-config": MANY,
  target: MANY,
  include: { ...MANY, short: "I" },
  sysroot: MANY,
  live: { type: "boolean" },
  number: MANY,
  nullable: MANY,
  declare: MANY,
  free: MANY,
  preload: MANY,
  only: MANY,
  exclude: MANY,
  file: MANY,
  optional: MANY,
  errno: MANY,
  guarded: MANY,
  import: { type: "string" },
  libclang: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

function save(path: string, text: string): void {
  try {
    mkdirSync(dirname(resolve(path)), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${(error as Error).message}`);
  }
}

/** Whether Node would refuse an ES module of this name, as it does in a package fresh from `npm init`. */
function isTakenForCommonJs(path: string, folder = dirname(resolve(path))): boolean {
  if (/\.m[jt]s$/.test(path)) return false;
  const manifest = join(folder, "package.json");
  if (existsSync(manifest)) return /"type"\s*:\s*"commonjs"/.test(readFileSync(manifest, "utf8"));
  return dirname(folder) !== folder && isTakenForCommonJs(path, dirname(folder));
}

/** Returns what goes to standard output. */
export function runBindgen(words: readonly string[]): string {
  const { values, positionals: headers, rest } = parseWords(words, OPTIONS);
  if (values.help) return help();
  if (headers.length === 0) throw new UsageError("bindgen needs a header");
  if (!values.library && !values["pkg-config"])
    throw new UsageError("bindgen needs --library, the name of the library to load, or --pkg-config");
  const output = values.output === "-" ? undefined : values.output;
  if (output !== undefined && /\.[hc]$/i.test(output))
    throw new UsageError(`the output is a module, so it should not replace ${output}`);
  if (output !== undefined && /\.(cjs|jsx|d\.m?ts)$/i.test(output))
    throw new UsageError(`the output is an ES module, so name it NAME.js or NAME.mjs, and not ${output}`);
  const declarationFile = output !== undefined && SCRIPT.test(output) ? output.replace(SCRIPT, ".d.$1ts") : undefined;
  for (const flag of ["number", "nullable", "target"] as const)
    if (values[flag] && !declarationFile) throw new UsageError(`--${flag} needs a JavaScript module: -o NAME.js`);

  const { text, declarations, symbols, wrapped, skipped, warnings } = generateBindings({
    headers,
    output,
    clangFlags: rest,
    libclang: values.libclang ?? (process.env.LIBCLANG_PATH || undefined),
    libraries: values.library ?? [],
    packages: values["pkg-config"],
    targets: values.target,
    includes: values.include,
    sysroots: values.sysroot,
    declarations: values.declare,
    frees: values.free,
    live: values.live,
    guarded: values.guarded,
    preloads: values.preload ?? [],
    importFrom: values.import ?? "eightbyte",
    files: values.file ?? [],
    only: values.only ?? [],
    exclude: values.exclude ?? [],
    optional: values.optional ?? [],
    errno: values.errno ?? [],
    script: declarationFile
      ? { command: words, declarationFile, numbers: values.number ?? [], nullable: values.nullable ?? [] }
      : undefined,
  });
  for (const warning of warnings) process.stderr.write(`eightbyte: warning: ${warning}\n`);
  if (output === undefined) return text;
  save(output, text);
  if (isTakenForCommonJs(output))
    process.stderr.write(
      `eightbyte: warning: package.json says "type": "commonjs", so Node cannot import ${output}. Run npm pkg set type=module, or name it NAME.mjs.\n`,
    );
  if (declarationFile && declarations) save(declarationFile, declarations);
  const skips = skipped.length > 0 ? `, ${skipped.length} names skipped (listed at its end)` : "";
  const macros = wrapped.length > 0 ? `, ${wrapped.length} macros and inline functions` : "";
  process.stderr.write(
    `Wrote ${output}${declarationFile ? ` and ${declarationFile}` : ""}: ${symbols.length} functions and globals${macros}${skips}\n`,
  );
  return "";
}
