// C++ exceptions in Microsoft's ABI. tests/calls/guarded has MinGW's.
import { testExceptions } from "../calls/guarded/exceptions.ts";
import { THROWS } from "../calls/guarded/tables.ts";
import { buildLibrary } from "../support/compile.ts";
import { MINGW_LIBRARIES } from "./support.ts";

const flags = [
  ...["-O2", "-fexceptions", "-fcxx-exceptions", `${MINGW_LIBRARIES}/libucrtbase.a`],
  ...Object.keys(THROWS).map((name) => `-Wl,/export:${name}`),
];
const source = new URL("../calls/guarded/throws.cpp", import.meta.url);
testExceptions("MSVC", buildLibrary(source, { language: "c++", compiler: "clang", flags }));
