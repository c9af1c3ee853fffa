/* Values at C addresses. They pass through the arena, so a refused write leaves its target untouched. */
import { checkStorable, type Type } from "../abi/types.ts";
import { threadArena } from "../memory/arena.ts";
import { perType } from "../system/cache.ts";
import { memmove, word } from "../system/libc.ts";
import { loadValue, storeValue } from "./codecs.ts";
import { type Code, Emitter, Site } from "./emitter.ts";
import type { Scope } from "./scope.ts";

export type Reader = (address: number) => unknown;
export type Writer = (address: number, value: unknown, scope: Scope, site: string) => void;

export function emitCopy(out: Emitter, to: Code, from: Code, size: number): void {
  if (size === 0) return;
  out.line(`${out.call(memmove(), out.call(word, to), out.call(word, from), out.constant(word(size)))};`);
}

export const readerOf: (type: Type) => Reader = perType((type) => {
  checkStorable("read(): the type", type);
  const out = new Emitter(["address"]);
  out.inFrame(threadArena(), { size: type.size, align: 16, holds: false }, (frame) => {
    emitCopy(out, frame.address, "address", type.size);
    out.line(`return ${loadValue(out, type, frame.place)};`);
  });
  return out.compile<Reader>();
});

export const writerOf: (type: Type) => Writer = perType((type) => {
  checkStorable("write(): the type", type);
  const out = new Emitter(["address", "value", "scope", "site"]);
  out.inFrame(threadArena(), { size: type.size, align: 16, holds: type.hasPointers }, (frame) => {
    storeValue(out, type, "value", frame.place, new Site("", "site"));
    emitCopy(out, "address", frame.address, type.size);
  });
  return out.compile<Writer>();
});
