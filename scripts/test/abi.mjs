// npm run test:abi
// The ABI checks that need more than gcc. On Debian: apt-get install clang-19 qemu-user
import { runAll, runSuite } from "../lib/runner.mjs";
import { installTools, RUNTIMES } from "../lib/tools.mjs";

installTools();

function check(label, runtime, name, env) {
  const { path, test } = RUNTIMES[runtime];
  return () => runSuite(`${label} (${runtime})`, path, test([`./tests/abi/${name}.check.ts`]), env);
}

await runAll([
  check("clang", "bun", "compilers", { EIGHTBYTE_COMPILER: "clang-19" }),
  check("gcc", "deno", "compilers", { EIGHTBYTE_COMPILER: "gcc" }),
  check("CPUs without AVX", "node", "old-cpu"),
  check("disagreements", "bun", "disagreements"),
  check("macOS and FreeBSD", "bun", "dialects"),
  check("sanitizers", "bun", "sanitizers"),
]);
