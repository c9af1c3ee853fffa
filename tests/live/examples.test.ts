import assert from "node:assert/strict";
import { isWindows, runScript, testUnless } from "../support/runtime.ts";

for (const [name, output] of Object.entries({
  deflate: "1000000 bytes came back from under 1%\n",
  getaddrinfo: "stream 127.0.0.1:8080\ndatagram 127.0.0.1:8080\nraw 127.0.0.1:8080\n",
  spawn: "exit status 42\n",
})) {
  testUnless(isWindows && "it uses Linux's libraries", `the ${name} example`, () => {
    const { status, stdout, stderr } = runScript(new URL(`../../examples/${name}.ts`, import.meta.url));
    assert.deepEqual([stdout + stderr, status], [output, 0]);
  });
}
