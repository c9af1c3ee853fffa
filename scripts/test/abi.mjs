// npm run test:abi
// The ABI checks that need more than gcc. On Debian: apt-get install clang-19 qemu-user
import { runAll, runSuite } from "../lib/runner.mjs";
import { installTools, RUNTIMES } from "../lib/tools.mjs";

installTools();

function check(label, runtime, name, env) {
  const { path, test } = RUNTIMES[runtime];
  return () => runSuite(`${label} (${runtime})`, path, test([`./tests/${name}.check.ts`]), env);
}

await runAll([
  check("clang", "bun", "abi/compilers", { EIGHTBYTE_COMPILER: "clang-19" }),
  check("gcc", "deno", "abi/compilers", { EIGHTBYTE_COMPILER: "gcc" }),
  check("CPUs without AVX", "node", "abi/old-cpu"),
  check("disagreements", "bun", "abi/disagreements"),
  check("macOS and FreeBSD", "bun", "abi/dialects"),
  check("Apple's headers", "bun", "cdef/apple"),
  check("sanitizers", "bun", "abi/sanitizers"),
]);
