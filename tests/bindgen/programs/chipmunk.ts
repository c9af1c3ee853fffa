// The same program as fixtures/bounce.c.
// First: eightbyte bindgen chipmunk/chipmunk.h --library chipmunk -o bindings/chipmunk.ts
import { callback, read, write } from "eightbyte";
import {
  symbols as cp,
  cpCollisionBeginFunc,
  cpCollisionHandler,
  cpCollisionPostSolveFunc,
} from "./bindings/chipmunk.ts";

const numbers: number[] = [];
const origin = { x: 0, y: 0 };
const space = cp.cpSpaceNew();
cp.cpSpaceSetGravity(space, { x: 0, y: -100 });

const ground = cp.cpSegmentShapeNew(cp.cpSpaceGetStaticBody(space), { x: -200, y: 5 }, { x: 200, y: -15 }, 0);
const body = cp.cpSpaceAddBody(space, cp.cpBodyNew(2, cp.cpMomentForCircle(2, 0, 5, origin)));
cp.cpBodySetPosition(body, { x: 0, y: 30 });
const ball = cp.cpCircleShapeNew(body, 5, origin);
for (const shape of [ground, ball]) {
  cp.cpShapeSetFriction(shape, 0.7);
  cp.cpShapeSetElasticity(shape, 0.8);
  cp.cpSpaceAddShape(space, shape);
}

using beginFunc = callback(cpCollisionBeginFunc, (arbiter) => {
  const { x, y } = cp.cpArbiterGetNormal(arbiter);
  numbers.push(x, y);
  return 1;
});
using postSolveFunc = callback(cpCollisionPostSolveFunc, (arbiter) => {
  const { x, y } = cp.cpArbiterTotalImpulse(arbiter);
  numbers.push(x, y);
});
const handler = cp.cpSpaceAddDefaultCollisionHandler(space) ?? 0n;
write(cpCollisionHandler, handler, { ...read(cpCollisionHandler, handler), beginFunc, postSolveFunc });

for (let step = 0; step < 240; step++) {
  cp.cpSpaceStep(space, 1 / 60);
  const { x, y } = cp.cpBodyGetPosition(body);
  numbers.push(x, y, cp.cpShapeGetBB(ball).t);
}
cp.cpSpaceFree(space);
console.log(JSON.stringify(numbers));

export function wrongUses(): void {
  // @ts-expect-error: a body is not a space
  cp.cpSpaceStep(body, 1);
  // @ts-expect-error: y is missing
  cp.cpBodySetPosition(body, { x: 1 });
}
