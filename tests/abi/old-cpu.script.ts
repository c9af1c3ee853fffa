// Prints what becomes of each vector width on this CPU. It runs under an emulator, so it compiles nothing.
import process from "node:process";
import { array, bind, callback, dlopen, fn, struct, vector } from "../../mod.ts";

function attempt(action) {
  try {
    return action();
  } catch (error) {
    return error.message;
  }
}

const open = (name, signature) => dlopen(process.argv[2], { [name]: signature });
const declare = (name, signature) => open(name, signature).symbols[name];

const report = {};
for (const size of [16, 32, 64]) {
  const type = vector("u8", size);
  const signature = { parameters: [type], result: type };
  const lanes = Array.from({ length: size }, (_, lane) => lane);
  const echoes = (call) => `${call(lanes)}` === `${lanes}`;
  const packed = struct({ lanes: array(type, 1) }, { pack: 1 });
  report[size] = [
    ...[signature, fn(signature), { parameters: [packed] }].map((entry) => attempt(() => typeof open("echo", entry))),
    attempt(() => typeof declare("echo", signature)),
    attempt(() => typeof bind(1n, { ...signature, name: "echo" })),
    attempt(() => typeof callback({ ...signature, name: "echo" }, () => lanes)),
    attempt(() => echoes(bind(callback({ ...signature, name: "echo" }, (value) => value).pointer, signature))),
  ];
}
const InMemory = struct({ tag: "int", wide: vector("f64", 8) });
const value = { tag: 1, wide: [1, 2, 3, 4, 5, 6, 7, 8] };
report.inMemory = declare("last_lane", { parameters: [InMemory], result: "f64" })(value);
console.log(JSON.stringify(report));
