// The macros that the target's compiler would predefine.
import type { IntegerType } from "../../abi/types.ts";
import { CPU_MACRO } from "../../cpu/all.ts";
import { precisionOf } from "../constants/fractions.ts";
import { standardTypes } from "./standard.ts";
import { integerNamed, type Platform, type Target } from "./target.ts";

const UNIX = "__unix__ __unix";
const LINUX = `${UNIX} __linux__ __linux __ELF__ __WORDSIZE=64`;
const SYSTEMS: Record<Platform, string> = {
  glibc: `${LINUX} __gnu_linux__ __GLIBC__=2 __STDC_IEC_559__ __STDC_IEC_559_COMPLEX__ __STDC_ISO_10646__=201706L`,
  musl: LINUX,
  darwin: "__APPLE__ __MACH__ __BLOCKS__",
  freebsd: `${UNIX} __FreeBSD__ __ELF__`,
  posix: UNIX,
  windows: "_WIN32 _WIN64",
};
const SYSTEM_MACRO = /^__(linux|gnu_linux|GLIBC|ELF|WORDSIZE|\w+BSD)(__)?$/;

/** Layouts and attributes follow gcc, so a header should take its branch for gcc. */
const COMPILER = `__STDC__ __STDC_HOSTED__ __STDC_VERSION__=201710L __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0
  __CHAR_BIT__=8 __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __BYTE_ORDER__=1234
  __ORDER_PDP_ENDIAN__=3412 __FLOAT_WORD_ORDER__=1234 __GNUC_STDC_INLINE__ __STDC_UTF_16__ __STDC_UTF_32__
  __BIGGEST_ALIGNMENT__=16 __FLT_RADIX__=2 __FLT_EVAL_METHOD__=0 __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2
  __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5`;
const MEASURED = "short,int,long,long long,float,double,long double,pointer,size_t,ptrdiff_t,wchar_t";

const BASIC = { SCHAR: "i8", SHRT: "i16", INT: "i32", LONG: "long", LONG_LONG: "i64" };
const SPELLINGS: Record<number, string> = { 1: "char", 2: "short", 4: "int" };

/** `__INT_MAX__`, `__UINT8_TYPE__` and their kin, for each standard integer type that is known here. */
function integerMacros({ model, platform }: Target, wide: string, suffix: string): string[] {
  const standard = standardTypes(model, platform);
  const sized = ["", "_least", "_fast"].flatMap((sort) => [8, 16, 32, 64].map((bits) => `int${sort}${bits}`));
  const stems = [...sized, "intmax", "intptr"].flatMap((stem) => [stem, `u${stem}`]);
  const types = [...stems, "size", "ptrdiff", "wchar", "wint", "sig_atomic", "char16", "char32"].map(
    (stem) => [stem.toUpperCase(), standard.get(`${stem}_t`)] as const,
  );
  const basic = Object.entries(BASIC).map(([stem, name]) => [stem, model.names.get(name)] as const);
  return [...basic, ...types].flatMap(([stem, type]) => {
    if (!type) return [];
    const { size, signed } = type as IntegerType;
    const ending = `${signed || size < 4 ? "" : "U"}${stem === "LONG" ? "L" : size === 8 ? suffix : ""}`;
    const most = `${(1n << BigInt(size * 8 - +signed)) - 1n}${ending}`;
    const lines =
      stem in BASIC ? [] : [`__${stem}_TYPE__ ${signed ? "signed" : "unsigned"} ${SPELLINGS[size] ?? wide}`];
    if (!stem.startsWith("CHAR")) lines.push(`__${stem}_MAX__ ${most}`);
    if (!/^(U|CHAR|INT\d)/.test(stem)) lines.push(`__${stem}_WIDTH__ ${size * 8}`);
    if (/^(W|SIG)/.test(stem)) lines.push(`__${stem}_MIN__ ${signed ? `(-${most} - 1)` : `0${ending}`}`);
    if (stem === "WINT") lines.push(`__SIZEOF_WINT_T__ ${size}`);
    return lines;
  });
}

function floatMacros({ model }: Target): string[] {
  return Object.entries({ FLT: "float", DBL: "double", LDBL: "long double" }).flatMap(([stem, name]) => {
    const { digits, mostExponent } = precisionOf(model.names.get(name));
    const suffix = { FLT: "F", LDBL: "L" }[stem] ?? "";
    return Object.entries({
      MANT_DIG: digits,
      DIG: Math.floor((digits - 1) * Math.log10(2)),
      MAX_EXP: mostExponent,
      MIN_EXP: `(${3 - mostExponent})`,
      MAX: `0x${((1n << BigInt(digits)) - 1n).toString(16)}p${mostExponent - digits}${suffix}`,
      MIN: `0x1p${2 - mostExponent}${suffix}`,
      EPSILON: `0x1p${1 - digits}${suffix}`,
    }).map(([what, value]) => `__${stem}_${what}__ ${value}`);
  });
}

/** Every one of them has such a name. */
export const PREDEFINED_NAME: RegExp = /^_|_C$/;

/** Each is what would follow `#define`. */
export function predefinedMacros(target: Target): string[] {
  const { model, platform, dialect } = target;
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
    ...integerMacros(target, wide, suffix),
    ...floatMacros(target),
    `__USER_LABEL_PREFIX__ ${platform === "darwin" ? "_" : ""}`,
    ...Object.entries(suffixes).flatMap(([width, pair]) =>
      pair.flatMap((text, isUnsigned) =>
        ["", "__"].map((start) => `${start}${isUnsigned ? "U" : ""}INT${width}_C(n) n${text && ` ## ${text}`}`),
      ),
    ),
  ];
}

/** gcc defines these too. They count only in conditions, since they are also fine names for a field. */
export function isPlainSystemName({ platform }: Target, name: string): boolean {
  return (name === "linux" || name === "unix") && SYSTEMS[platform].includes(`__${name}__`);
}

/** Whether a compiler here might predefine `name`, for all that we know of this machine. */
export function mayBePredefined({ platform, dialect }: Target, name: string): boolean {
  return (!dialect && CPU_MACRO.test(name)) || (platform === "posix" && SYSTEM_MACRO.test(name));
}
