import { basename, dirname } from "node:path";
import process from "node:process";
import { dlopen } from "../../mod.ts";
import { collectGarbage } from "../support/garbage.ts";

const path = process.argv[2];
process.chdir(dirname(path));
const { symbols } = dlopen(`./${basename(path)}`, { next: { result: "int" }, later: { name: "next", result: "int" } });
const { next } = symbols;
process.chdir("..");
for (let round = 0; round < 3; round++) {
  collectGarbage();
  await new Promise((resolve) => setTimeout(resolve));
}
console.log(`${next()} ${symbols.later()}`);
