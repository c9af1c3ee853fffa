// The machine that the C is read for, and the macros that its compiler would predefine.
import type { DataModel } from "../../abi/model.ts";
import type { IntegerType } from "../../abi/types.ts";
import { CPU_MACRO } from "../../cpu/all.ts";
import type { Dialect } from "../../cpu/cpu.ts";

/** Whose C library to follow. `posix` knows only what glibc, musl, macOS and the BSDs agree on. */
export type Platform = "glibc" | "musl" | "darwin" | "freebsd" | "posix" | "windows";

export interface Target {
  readonly model: DataModel;
  readonly platform: Platform;
  /** Undefined on a CPU whose macros are unknown. */
  readonly dialect: Dialect | undefined;
}

const UNIX = "__unix__ __unix";
const LINUX = `${UNIX} __linux__ __linux __ELF__ __WORDSIZE=64`;
const SYSTEMS: Record<Platform, string> = {
  glibc: `${LINUX} __gnu_linux__ __GLIBC__=2`,
  musl: LINUX,
  darwin: "__APPLE__ __MACH__",
  freebsd: `${UNIX} __FreeBSD__ __ELF__`,
  posix: UNIX,
  windows: "_WIN32 _WIN64",
};
const SYSTEM_MACRO = /^__(linux|gnu_linux|GLIBC|ELF|WORDSIZE|\w+BSD)(__)?$/;

/** Layouts and attributes follow gcc, so a header should take its branch for gcc. */
const COMPILER = `__STDC__ __STDC_HOSTED__ __STDC_VERSION__=201710L __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0
  __CHAR_BIT__=8 __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __BYTE_ORDER__=1234`;
const MEASURED = "short,int,long,long long,float,double,long double,pointer,size_t,ptrdiff_t,wchar_t";

export function integerNamed({ names }: DataModel, name: string): IntegerType {
  return names.get(name) as IntegerType;
}

/** Each is what would follow `#define`. */
export function predefinedMacros({ model, platform, dialect }: Target): string[] {
  const isLongWide = integerNamed(model, "long").size === 8;
  const [wide, suffix] = isLongWide ? ["long", "L"] : ["long long", "LL"];
  const flags = [
    COMPILER,
    SYSTEMS[platform],
    dialect?.macros.everywhere ?? "",
    ((platform === "windows" || platform === "darwin") && dialect?.macros[platform]) || "",
    isLongWide ? "__LP64__ _LP64" : "",
    integerNamed(model, "char").signed ? "" : "__CHAR_UNSIGNED__",
  ].flatMap((list) => list.match(/\S+/g) ?? []);
  const suffixes = {
    8: ["", ""],
    16: ["", ""],
    32: ["", "U"],
    64: [suffix, `U${suffix}`],
    MAX: [suffix, `U${suffix}`],
  };
  return [
    ...flags.map((flag) => (flag.includes("=") ? flag.replace("=", " ") : `${flag} 1`)),
    ...MEASURED.split(",").map(
      (name) => `__SIZEOF_${name.toUpperCase().replace(" ", "_")}__ ${model.names.get(name)?.size}`,
    ),
    "__SIZEOF_INT128__ 16",
    ...["SIZE", "UINTPTR", "UINTMAX", "UINT64"].map((name) => `__${name}_TYPE__ unsigned ${wide}`),
    ...["PTRDIFF", "INTPTR", "INTMAX", "INT64"].map((name) => `__${name}_TYPE__ ${wide}`),
    ...Object.entries(suffixes).flatMap(([width, pair]) =>
      pair.map((text, isUnsigned) => `${isUnsigned ? "U" : ""}INT${width}_C(n) n${text && ` ## ${text}`}`),
    ),
  ];
}

/** Whether a compiler here might predefine `name`, for all that we know of this machine. */
export function mayBePredefined({ platform, dialect }: Target, name: string): boolean {
  return (!dialect && CPU_MACRO.test(name)) || (platform === "posix" && SYSTEM_MACRO.test(name));
}
