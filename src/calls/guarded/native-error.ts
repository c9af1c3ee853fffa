// Turns a C++ exception that the shim caught into a `NativeError`.
import { backend } from "../../backends/select.ts";
import { freeNative } from "../../loading/allocator.ts";
import { loader } from "../../loading/loader.ts";
import { openLibrary } from "../../loading/search.ts";
import { stringLength } from "../../marshal/text.ts";
import { shimFunction } from "../../shim/load.ts";
import { BoundedCache } from "../../system/cache.ts";
import { callSystem, systemFunction } from "../../system/libc.ts";
import { once } from "../../system/once.ts";

/**
 * What a `guarded` call throws when C++ throws an exception. The message is the text from the exception's `what()`.
 *
 * ```ts
 * const fail = { name: "_ZSt20__throw_out_of_rangePKc", parameters: ["cstring"], guarded: true } as const;
 * const thrown = await dlopen("libstdc++.so.6", { fail }).symbols.fail.async("no row").catch((error) => error);
 * thrown instanceof NativeError && thrown.type; // "std::out_of_range"
 * ```
 */
export class NativeError extends Error {
  /** The exception's C++ type, such as `"std::runtime_error"`. */
  readonly type: string;

  constructor(type: string, message: string) {
    super(message);
    this.name = "NativeError";
    this.type = type;
  }
}

const freeTexts = shimFunction("eb_free", ["f64"], "void");

/** Either runtime reads the other's names. */
const demangler = once(() => {
  try {
    const { path, handle } = openLibrary(["libstdc++.so.6", "c++abi"]);
    const symbol = { path, name: "__cxa_demangle", address: loader.find(handle, "__cxa_demangle") };
    return { call: backend.link(symbol, { parameters: ["word", "word", "word", "word"], result: "u64" }).call };
  } catch {
    return { call: undefined };
  }
});

/** Where no C++ runtime is installed: a name in namespaces, with no template. */
function demanglePlain(mangled: string): string {
  const names = [];
  let rest = mangled.replace(/^N(.*)E$/, "$1").replace(/^St/, "3std");
  for (let length = /^\d+/.exec(rest)?.[0]; length; length = /^\d+/.exec(rest)?.[0]) {
    names.push(rest.slice(length.length, length.length + Number(length)));
    rest = rest.slice(length.length + Number(length));
  }
  return rest === "" ? names.join("::") : ({ i: "int", PKc: "char const*" }[mangled] ?? mangled);
}

const undecorate = systemFunction("__unDName", ["word", "word", "i32", "word", "word", "u32"], "u64");

/** As `type_info::name` does it, and then in the spelling of the other ABI. */
function demangleMicrosoft(mangled: string): string {
  const TYPE_ONLY = 0x2800;
  const { handle } = openLibrary("c");
  const [malloc, free] = ["malloc", "free"].map((name) => BigInt(loader.find(handle, name)));
  const address = Number(callSystem(undecorate, 0n, mangled.slice(1), 0, malloc, free, TYPE_ONLY));
  if (address === 0) return mangled;
  const name = backend.readString(address);
  freeNative(address);
  return name.replace(/\b(class|struct|union|enum) | __ptr64| (?=\*)/g, "").trim();
}

function demangle(mangled: string): string {
  if (mangled.startsWith(".")) return demangleMicrosoft(mangled);
  const { call } = demangler();
  const address = call ? Number(callSystem(() => call, mangled, 0n, 0n, 0n)) : 0;
  if (address === 0) return demanglePlain(mangled);
  const name = backend.readString(address);
  freeNative(address);
  return name;
}

const typeNames = new BoundedCache<string>();

/** Reads and frees what the shim left of an exception: two strings, or none if memory ran out. */
export function takeNativeError(texts: number): NativeError {
  if (texts === 0) return new NativeError("std::bad_alloc", "a C++ exception, with no memory left to describe it");
  const [mangled, message] = [texts, texts + stringLength(texts, 1, Number.POSITIVE_INFINITY) + 1].map((at) =>
    backend.readString(at),
  );
  freeTexts()(texts);
  const type = typeNames.get(mangled, () => demangle(mangled));
  return new NativeError(type, message || `a C++ exception of type ${type}`);
}
