// Times import, dlopen of many symbols and a first call, each in a new process.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildDist } from "../scripts/lib/dist-files.mjs";
import { ALL_RUNTIMES, NODE_API_RUNTIMES, root } from "../scripts/lib/tools.mjs";
import { releasedBundle } from "./released.mjs";

const folder = join(root, ".build", "bench");
const LAUNCHES = 15;
const COUNTS = [2000, 20000];

const PROGRAMS = {
  eightbyte: `const { dlopen } = await import("./eightbyte.mjs");
    const table = {};
    for (let i = 0; i < count; i++) table["f" + i] = { parameters: ["int", "double"], result: "int" };
    const kept = dlopen(path, table).symbols;
    const result = kept.f7(1, 2);`,
  koffi: `const library = (await import("koffi")).default.load(path);
    const kept = [];
    for (let i = 0; i < count; i++) kept.push(library.func("f" + i, "int", ["int", "double"]));
    const result = kept[7](1, 2);`,
};

/** Both libraries are timed as their packages ship: koffi as it is installed, and eightbyte as dist/mod.js. */
async function prepare() {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "eightbyte.mjs"), (await buildDist()).get("mod.js"));
  const path = join(folder, "libmany.so");
  const aliases = Array.from({ length: COUNTS[1] }, (_, i) => `int f${i}(int, double) __attribute__((alias("f")));`);
  const input = `int f(int a, double b) { return a + b; }\n${aliases.join("\n")}`;
  if (!existsSync(path)) spawnSync("gcc", ["-shared", "-fPIC", "-xc", "-", "-o", path], { input });
  return path;
}

function launch(runtime, untimed, timed) {
  const script = join(
    folder,
    `start-${createHash("sha1")
      .update(untimed + timed)
      .digest("hex")}.mjs`,
  );
  writeFileSync(
    script,
    `${untimed}
    const rss = () => (globalThis.Deno ?? process).memoryUsage().rss;
    const before = rss(), start = performance.now();
    ${timed}
    console.log(JSON.stringify({ time: (performance.now() - start) * 1e6, memory: rss() - before, result, kept: typeof kept }));`,
  );
  const { stdout, stderr } = spawnSync(ALL_RUNTIMES[runtime].path, [...ALL_RUNTIMES[runtime].run, script], {
    encoding: "utf8",
  });
  const answer = stdout && JSON.parse(stdout);
  if (answer.result !== 3) throw new Error(`${script} on ${runtime} gave ${stdout}${stderr}`);
  return answer;
}

const median = (launches, key) => launches.map((launch) => launch[key]).sort((a, b) => a - b)[LAUNCHES >> 1];

export async function measureStartup(runtime) {
  const path = await prepare();
  const start = (contender, count) =>
    launch(runtime, `const count = ${count}, path = ${JSON.stringify(path)};`, PROGRAMS[contender]);
  const rounds = Array.from({ length: LAUNCHES }, () => [
    start("eightbyte", COUNTS[0]),
    start("koffi", COUNTS[0]),
    start("eightbyte", COUNTS[1]),
  ]);
  const [few, koffi, many] = [0, 1, 2].map((index) => rounds.map((round) => round[index]));
  return {
    name: "import, `dlopen` of 2,000 symbols, first call",
    target: { koffiTimes: 1.3 },
    times: { eightbyte: median(few, "time"), koffi: median(koffi, "time") },
    tenfold: Object.fromEntries(["time", "memory"].map((key) => [key, median(many, key) / median(few, key)])),
  };
}

const SCRIPTS = {
  empty: "console.log(3);",
  table: `import { dlopen } from "./eightbyte.mjs";
    console.log(dlopen("m", { ldexp: { parameters: ["double", "int"], result: "double" } }).symbols.ldexp(1.5, 1));`,
  declaration: `import { dlopen } from "./eightbyte.mjs";
    console.log(dlopen("m", "double ldexp(double, int);").symbols.ldexp(1.5, 1));`,
  koffi: `import koffi from "koffi";
    console.log(koffi.load("libm.so.6").func("double ldexp(double, int)")(1.5, 1));`,
};

/** The time of a whole process that makes one call, above that of an empty one. */
export async function measureScripts(runtime) {
  await prepare();
  const { path, run } = ALL_RUNTIMES[runtime];
  function time(name) {
    const script = join(folder, `script-${name}.mjs`);
    writeFileSync(script, SCRIPTS[name]);
    const started = performance.now();
    const printed = execFileSync(path, [...run, script], { encoding: "utf8", env: { ...process.env, NO_COLOR: "1" } });
    if (printed !== "3\n") throw new Error(`${script} on ${runtime} gave ${printed}`);
    return (performance.now() - started) * 1e6;
  }
  const rounds = Array.from({ length: LAUNCHES }, () =>
    Object.fromEntries(Object.keys(SCRIPTS).map((name) => [name, time(name)])),
  );
  const above = (name) => median(rounds, name) - median(rounds, "empty");
  return Object.entries({ table: ["a table", 1.3], declaration: ["a C declaration", 1.9] }).map(
    ([name, [what, most]]) => ({
      name: `a script: import, \`dlopen\` with ${what}, one call`,
      target: { slowerTimes: most },
      times: { eightbyte: above(name), slower: above("koffi") },
    }),
  );
}

const OPENED = { libc: ["c", "abs"], SQLite: ["sqlite3", "sqlite3_sleep"] };

/** The time of a process's first `dlopen`, beside that of the first release, which did not bind deeply. */
export async function measureOpening(runtime) {
  await prepare();
  const time = (module, [library, symbol]) =>
    launch(
      runtime,
      `const { dlopen } = await import(${JSON.stringify(module)});`,
      `const kept = dlopen("${library}", { ${symbol}: {} }), result = 3;`,
    ).time;
  return Object.entries(OPENED).map(([name, opened]) => {
    const rounds = Array.from({ length: LAUNCHES }, () => ({
      eightbyte: time("./eightbyte.mjs", opened),
      // It needs node:ffi.
      released: runtime in NODE_API_RUNTIMES ? undefined : time(releasedBundle(), opened),
    }));
    const times = Object.fromEntries(["eightbyte", "released"].map((key) => [key, median(rounds, key)]));
    return { name: `first \`dlopen\`, of ${name}`, target: { releasedTimes: 1.1 }, times };
  });
}

/** GLib's is the largest module that the checks generate: about 2,200 functions and 700 macros. */
export async function measureBindings(runtime) {
  await prepare();
  const { path, run, env } = ALL_RUNTIMES[runtime];
  const command = "bindgen glib-object.h --pkg-config gobject-2.0 --import ./eightbyte.mjs -o glib.js";
  const started = performance.now();
  execFileSync(path, [...run, join(root, "src/cli/main.ts"), ...command.split(" ")], {
    cwd: folder,
    env: { ...process.env, ...env },
    stdio: "ignore",
  });
  const generating = (performance.now() - started) * 1e6;
  const bound = 'const kept = (await import("./glib.js")).symbols';
  const programs = {
    bare: `const { dlopen } = await import("./eightbyte.mjs");
      const table = { g_bit_storage: { parameters: ["unsigned long"], result: "unsigned int" } };
      const kept = dlopen("libgobject-2.0.so.0", table).symbols, result = kept.g_bit_storage(7);`,
    call: `${bound}, result = kept.g_bit_storage(7);`,
    macro: `${bound}, result = kept.MAX(kept.g_bit_storage(7), 1);`,
  };
  const rounds = Array.from({ length: LAUNCHES }, () =>
    Object.fromEntries(Object.entries(programs).map(([key, program]) => [key, launch(runtime, "", program).time])),
  );
  return [
    { name: "`bindgen` of GLib", target: { milliseconds: 15_000 }, times: { eightbyte: generating } },
    {
      name: "import of that and a first call, beyond a bare `dlopen` and call",
      target: { milliseconds: 40 },
      times: { eightbyte: median(rounds, "call") - median(rounds, "bare") },
    },
    {
      name: "import of that, a first call and a first macro",
      target: { milliseconds: 100 },
      times: { eightbyte: median(rounds, "macro") },
    },
  ];
}
