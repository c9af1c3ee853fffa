import assert from "node:assert/strict";
import process from "node:process";
import { dlopen } from "../../../mod.ts";
import { isWindows, noGuard, testUnless } from "../../support/runtime.ts";
import { testExceptions } from "./exceptions.ts";
import { throwsPath } from "./libraries.ts";

// MinGW's runtime is linked into the library.
testExceptions("g++", throwsPath(), isWindows);

testUnless(process.platform !== "linux" && "it needs libstdc++.so.6", "a stream's failure has its message", () => {
  const fail = { name: "_ZSt19__throw_ios_failurePKc", parameters: ["cstring"], guarded: true };
  assert.throws(() => dlopen("libstdc++.so.6", { fail }).symbols.fail("no file"), { message: /^no file/ });
});

testUnless(!isWindows ? "it needs Microsoft's C++ library" : noGuard, "Microsoft's own exceptions are caught", () => {
  const fail = { name: "?_Xout_of_range@std@@YAXPEBD@Z", parameters: ["cstring"], guarded: true };
  assert.throws(() => dlopen(["msvcp140", "msvcp_win"], { fail }).symbols.fail("no such row"), {
    name: "NativeError",
    type: "std::out_of_range",
    message: "no such row",
  });
});
