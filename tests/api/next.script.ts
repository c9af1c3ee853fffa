import process from "node:process";
import { dlopen } from "../../mod.ts";

console.log(String(dlopen(process.argv[2], { next: { result: "int" } }).symbols.next()));
