// Prints whether a simple call and a read made the shim load.
import { readFileSync } from "node:fs";
import { dlopen, read, ref } from "../../mod.ts";

const { strlen } = dlopen("c", { strlen: { parameters: ["cstring"], result: "size_t" } }).symbols;
read("u64", ref("u64", strlen("text")));
console.log(String(readFileSync("/proc/self/maps", "utf8").match(/memfd:eightbyte|\/shim-\w+\.so/) !== null));
