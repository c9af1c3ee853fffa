// A real program: the loop of a Chipmunk2D simulation.
import { existsSync } from "node:fs";
import koffi from "koffi";
import { dlopen } from "../../mod.ts";
import { buildLibrary } from "../../tests/support/compile.ts";
import { loop, Vec } from "../setup.ts";

const BODIES = 1000;
const STEP = `(() => {
  let sum = 0;
  for (let body = 0; body < bodies.length; body++) {
    cpBodySetVelocity(bodies[body], { x: i, y: body });
    cpBodySetPosition(bodies[body], { x: body, y: i + 0.5 });
    sum += keep(body, cpBodyGetPosition(bodies[body])).y + keep(body + 1, cpBodyGetVelocity(bodies[body])).y;
  }
  return sum;
})()`;

function create() {
  const [set, get] = [{ parameters: ["pointer", Vec] }, { parameters: ["pointer"], result: Vec }];
  const { cpBodyNew, ...functions } = dlopen("chipmunk", {
    cpBodyNew: { parameters: ["double", "double"], result: "pointer" },
    ...{ cpBodySetVelocity: set, cpBodySetPosition: set, cpBodyGetPosition: get, cpBodyGetVelocity: get },
  }).symbols;
  const bodies = Array.from({ length: BODIES }, () => cpBodyNew(1, 1));

  const library = koffi.load("libchipmunk.so");
  const prototype = (name) => (name.includes("Set") ? `void ${name}(void *, Vec)` : `Vec ${name}(void *)`);
  const koffiFunctions = Object.fromEntries(
    Object.keys(functions).map((name) => [name, library.func(prototype(name))]),
  );

  const inC = buildLibrary(new URL("../chipmunk.c", import.meta.url), { flags: ["-O2", "-lchipmunk"] });
  const { loop_bodies } = dlopen(inC, {
    loop_bodies: { parameters: ["pointer", "int", "int"], result: "double" },
  }).symbols;
  const addresses = BigUint64Array.from(bodies);
  return {
    eightbyte: loop(STEP, { ...functions, bodies }),
    koffi: loop(STEP, { ...koffiFunctions, bodies }),
    c: (count) => loop_bodies(addresses, BODIES, count),
  };
}

export default [
  {
    name: "Chipmunk2D, set and read one of 1,000 bodies",
    target: { koffiTimes: 5, cTimes: 2 },
    per: BODIES,
    checkCount: 3,
    skip: !existsSync("/usr/include/chipmunk") && "it needs libchipmunk-dev",
    create,
  },
];
