// npm run test:macos [-- bun|deno|node ...]
// Runs the shim's tests on Linux with the code of the Mach-O shim in place of the ELF one. docs/platforms.md says what that proves.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stageCopy } from "./lib/stage.mjs";
import { matching, runAll, runSuite, testFiles } from "./lib/suite.mjs";
import { installTools, RUNTIMES } from "./lib/tools.mjs";
import { wrapImage } from "./lib/wrap-image.mjs";

installTools();
const copy = stageCopy("macos");
const generated = (name) => join(copy, name === "contract" ? "src/shim" : "src/cpu/x86_64", `generated/${name}.ts`);
const constant = (module, name) => new RegExp(`${name}[^"]*"([^"]*)"`).exec(readFileSync(generated(module), "utf8"))[1];

const image = Buffer.from(constant("mach-o", "MACH_O"), "base64");
const wrapped = wrapImage(image, "x86_64-linux-gnu", constant("contract", "SONAME"));
writeFileSync(generated("elf"), `export const ELF = "${wrapped.toString("base64")}";\n`);

const files = matching(testFiles("tests"), ["/abi/", "/calls/", "/callbacks/"]);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ["bun", "node"];
await runAll(
  chosen.map(
    (name) => () =>
      runSuite(
        `the Mach-O shim, ${name}`,
        RUNTIMES[name].path,
        RUNTIMES[name].test(files),
        { EIGHTBYTE_ROUTE: name === "bun" ? "shim" : "auto" },
        copy,
      ),
  ),
);
