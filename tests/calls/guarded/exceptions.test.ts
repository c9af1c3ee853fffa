import assert from "node:assert/strict";
import process from "node:process";
import { dlopen } from "../../../mod.ts";
import { isWindows, testUnless } from "../../support/runtime.ts";
import { testExceptions } from "./exceptions.ts";
import { throwsPath } from "./libraries.ts";

// MinGW's runtime is linked into the library.
testExceptions("g++", throwsPath(), isWindows);

testUnless(process.platform !== "linux" && "it needs libstdc++.so.6", "a stream's failure has its message", () => {
  const fail = { name: "_ZSt19__throw_ios_failurePKc", parameters: ["cstring"], guarded: true };
  assert.throws(() => dlopen("libstdc++.so.6", { fail }).symbols.fail("no file"), { message: /^no file/ });
});
