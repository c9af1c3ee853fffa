// The types and constants that the standard headers would have declared.
import { opaqueType, pointerType } from "../../abi/derived.ts";
import { recordType } from "../../abi/layout.ts";
import type { DataModel } from "../../abi/model.ts";
import type { IntegerType, Type } from "../../abi/types.ts";
import { conventionOf } from "../../cpu/all.ts";
import { type Constant, commonKind, INT, truth } from "../constants/integers.ts";
import type { Platform } from "./target.ts";
import { WINDOWS_RECORDS, WINDOWS_TYPES } from "./windows.ts";

/** Typedef names, by the name in the data model of the type that they stand for, which may follow a `*` or be `opaque`. */
type Aliases = Readonly<Record<string, string>>;

const EVERYWHERE: Aliases = {
  i8: "int8_t int_least8_t",
  u8: "uint8_t uint_least8_t char8_t u_char u_int8_t",
  i16: "int16_t int_least16_t",
  u16: "uint16_t uint_least16_t u_short u_int16_t",
  i32: "int32_t int_least32_t",
  u32: "uint32_t uint_least32_t u_int u_int32_t useconds_t",
  i64: "int64_t int_least64_t int_fast64_t intmax_t intptr_t ptrdiff_t ssize_t time_t off64_t",
  u64: "uint64_t uint_least64_t uint_fast64_t uintmax_t uintptr_t size_t u_int64_t",
  i128: "__int128_t",
  u128: "__uint128_t",
  long: "off_t",
  "unsigned long": "u_long",
  f16: "_Float16",
  f32: "_Float32 float_t",
  f64: "_Float64 _Float32x double_t",
  f128: "_Float128 __float128",
  bool: "bool",
  char16_t: "char16_t",
  char32_t: "char32_t",
  wchar_t: "wchar_t",
  va_list: "va_list __builtin_va_list __gnuc_va_list",
  opaque: `FILE DIR cpu_set_t fd_set fenv_t fexcept_t fpos_t glob_t mbstate_t posix_spawn_file_actions_t posix_spawnattr_t
    pthread_attr_t pthread_cond_t pthread_condattr_t pthread_mutex_t pthread_mutexattr_t pthread_rwlock_t
    pthread_rwlockattr_t regex_t sem_t siginfo_t sigset_t stack_t ucontext_t`,
};

const POSIX: Aliases = {
  u16: "in_port_t",
  i32: "pid_t",
  u32: "uid_t gid_t socklen_t in_addr_t",
  i64: "blkcnt_t",
  pointer: "locale_t iconv_t nl_catd",
  opaque: "Dl_info FTS FTSENT pthread_barrier_t pthread_barrierattr_t regmatch_t wordexp_t",
};

const LINUX: Aliases = {
  i8: "int_fast8_t __s8",
  u8: "uint_fast8_t cc_t __u8",
  i16: "__s16",
  u16: "sa_family_t __u16",
  i32: "clockid_t key_t mqd_t nl_item sig_atomic_t pthread_once_t pthread_spinlock_t __s32",
  u32: "mode_t id_t idtype_t wint_t speed_t tcflag_t pthread_key_t __u32",
  i64: "clock_t suseconds_t loff_t __s64",
  u64: "dev_t ino_t ino64_t nfds_t rlim_t fsblkcnt_t fsfilcnt_t pthread_t wctype_t aio_context_t __u64",
  pointer: "timer_t caddr_t wctrans_t",
};

const DARWIN: Aliases = {
  i8: "int_fast8_t",
  u8: "uint_fast8_t cc_t sa_family_t",
  i16: "int_fast16_t",
  u16: "uint_fast16_t mode_t nlink_t",
  i32: "int_fast32_t blksize_t dev_t errno_t kern_return_t key_t nl_item sig_atomic_t suseconds_t wctrans_t wint_t",
  u32: "uint_fast32_t clockid_t fsblkcnt_t fsfilcnt_t id_t idtype_t mach_port_t nfds_t wctype_t",
  i64: "regoff_t",
  u64: "clock_t ino_t ino64_t pthread_key_t rlim_t speed_t tcflag_t",
  pointer: "pthread_t caddr_t",
  opaque: "pthread_once_t",
};

const ALIASES: Record<Platform, readonly Aliases[]> = {
  glibc: [
    POSIX,
    LINUX,
    { i32: "error_t regoff_t", i64: "int_fast16_t int_fast32_t Lmid_t", u64: "uint_fast16_t uint_fast32_t" },
  ],
  musl: [POSIX, LINUX, { i32: "int_fast16_t int_fast32_t", u32: "uint_fast16_t uint_fast32_t" }],
  darwin: [POSIX, DARWIN],
  freebsd: [POSIX],
  posix: [POSIX],
  // MinGW and Microsoft disagree about int_fast16_t.
  windows: [
    WINDOWS_TYPES,
    {
      i8: "int_fast8_t",
      u8: "uint_fast8_t",
      u16: "wint_t mode_t ino_t",
      i32: "int_fast32_t sig_atomic_t errno_t socklen_t",
      u32: "uint_fast32_t dev_t",
      i64: "pid_t",
      long: "clock_t",
    },
  ],
};

const RECORDS: Record<string, Aliases> = {
  div_t: { quot: "int", rem: "int" },
  ldiv_t: { quot: "long", rem: "long" },
  lldiv_t: { quot: "long long", rem: "long long" },
  imaxdiv_t: { quot: "i64", rem: "i64" },
};
/** Those that functions take by value. */
const POSIX_RECORDS: Record<string, Aliases> = {
  "struct in_addr": { s_addr: "u32" },
  "union sigval": { sival_int: "int", sival_ptr: "pointer" },
};
const GLIBC_ENUMS: Aliases = { "enum __ptrace_request": "u32", "enum mcheck_status": "i32" };

/** The key of the definition that an opaque standard type has when it is used by value. */
export function byValue(name: string): string {
  return `${name} by value`;
}

const built = new WeakMap<DataModel, Partial<Record<Platform, Map<string, Type>>>>();

export function standardTypes(model: DataModel, platform: Platform): ReadonlyMap<string, Type> {
  const byPlatform = built.get(model) ?? {};
  built.set(model, byPlatform);
  byPlatform[platform] ??= buildTypes(model, platform);
  return byPlatform[platform];
}

function buildTypes(model: DataModel, platform: Platform): Map<string, Type> {
  const named = (name: string) => model.names.get(name) as Type;
  const types = new Map<string, Type>();
  for (const [type, names] of [EVERYWHERE, ...ALIASES[platform]].flatMap(Object.entries)) {
    for (const name of names.split(/\s+/)) {
      if (type === "opaque") types.set(name, opaqueType(name));
      else if (type === "*const void") types.set(name, pointerType(named("void"), true));
      else types.set(name, type.startsWith("*") ? pointerType(named(type.slice(1)), false) : named(type));
    }
  }
  for (const [name, fields] of Object.entries({
    ...RECORDS,
    ...(platform === "windows" ? WINDOWS_RECORDS : POSIX_RECORDS),
  })) {
    const members = Object.entries(fields).map(([name, type]) => ({ name, type: named(type) }));
    const kind = name.startsWith("union ") ? "union" : "struct";
    types.set(types.has(name) ? byValue(name) : name, recordType(kind, members, { name, bitLayout: model.bitLayout }));
  }
  if (platform === "glibc") for (const [name, type] of Object.entries(GLIBC_ENUMS)) types.set(name, named(type));
  for (const [name, type] of Object.entries(conventionOf(model.abi).cpu.dialect.types(model, platform)))
    types.set(name, type);
  return types;
}

/** By the start of a limit's name. The others, such as `INT8` and `SIZE`, are a `_t` type in capitals. */
const LIMITED: Readonly<Record<string, string>> = {
  CHAR: "char",
  SCHAR: "i8",
  UCHAR: "u8",
  SHRT: "i16",
  USHRT: "u16",
  INT: "i32",
  UINT: "u32",
  LONG: "long",
  ULONG: "unsigned long",
  LLONG: "i64",
  ULLONG: "u64",
};

/** `true`, `false`, and the limits of integer types such as `INT_MAX` and `UINT64_MAX`. */
export function standardConstant(model: DataModel, name: string): Constant | undefined {
  if (name === "true" || name === "false") return truth(name === "true");
  if (name === "CHAR_BIT") return { value: 8n, kind: INT };
  const [, stem, end] = /^([A-Z\d]+)_(MIN|MAX)$/.exec(name) ?? [];
  const type = stem && (model.names.get(LIMITED[stem] ?? `${stem.toLowerCase()}_t`) as IntegerType | undefined);
  if (!type) return undefined;
  const span = 1n << BigInt(type.size * 8 - (type.signed ? 1 : 0));
  return { value: end === "MAX" ? span - 1n : type.signed ? -span : 0n, kind: commonKind(type, INT) };
}
