import assert from "node:assert/strict";
import process from "node:process";
import { dlopen } from "../../mod.ts";
import { isWindows, runScript, testUnless } from "../support/runtime.ts";

/** Only Windows comes without it. */
function lacksZlib() {
  try {
    dlopen("z", {}).close();
    return false;
  } catch {
    return isWindows && "zlib1.dll is not on PATH";
  }
}

for (const [name, output, lack] of [
  ["deflate", "1000000 bytes came back from under 1%\n", lacksZlib()],
  [
    "getaddrinfo",
    "stream 127.0.0.1:8080\ndatagram 127.0.0.1:8080\nraw 127.0.0.1:8080\n",
    process.platform !== "linux" && "it spells out Linux's struct addrinfo",
  ],
  ["spawn", "exit status 42\n", isWindows && "Windows has no posix_spawn"],
]) {
  testUnless(lack, `the ${name} example`, () => {
    const { status, stdout, stderr } = runScript(new URL(`../../examples/${name}.ts`, import.meta.url));
    assert.deepEqual([stdout + stderr, status], [output, 0]);
  });
}
