// Emits the reading and writing of one field or element, from the codecs that calls use.
import { type Field, isNumber } from "../abi/types.ts";
import { codecs, loaderOf } from "../marshal/codecs/all.ts";
import { loadBitField, storeBitField } from "../marshal/codecs/bit-fields.ts";
import { type Code, type Emitter, Place, type Site } from "../marshal/emitter.ts";
import { loadFrom } from "../marshal/following.ts";
import { POSITION } from "../marshal/live-object.ts";
import { textUpTo } from "../marshal/text.ts";
import { REGION } from "../memory/addressable.ts";
import { notePointer } from "../memory/recent-pointers.ts";
import type { Region } from "../memory/region.ts";
import { assign } from "../stores/stores.ts";

/** What is at a position: a field, or an element with no name. */
export type Part = Pick<Field, "type" | "bits">;

/** Starts a method of a live object. The code is kept short, or V8 stops inlining and allocates each step of `a.b.c`. */
export function openRegion(out: Emitter, site: Site, offset: number): Place {
  out.line(`const region = this[${out.constant(REGION)}]();`);
  out.line(`if (region.lease.isOver) throw region.lease.error(${site.code});`);
  return new Place("region.view", out.temporary(`this[${out.constant(POSITION)}]()`), offset);
}

function readChars(region: Region, at: number, size: number, unitSize: number, site: string): unknown {
  region.check(site);
  return loadFrom(region, at, () => textUpTo(region.base + at, size / unitSize, unitSize));
}

/** An expression for a part that is neither a live object nor a function. */
export function loadPart(out: Emitter, part: Part, place: Place, site: Site): Code {
  const { type, bits } = part;
  if (bits) return loadBitField(out, part, bits, place);
  if (type.kind === "string") return out.call(loadFrom, "region", place.at, out.constant(loaderOf(type)));
  if (type.kind === "chars") return out.call(readChars, "region", place.at, type.size, type.unitSize, site.code);
  if (type.kind !== "pointer") return codecs.load(out, type, place);
  const pointer = out.temporary(codecs.load(out, type, place));
  return `region.isPlain ? ${pointer} : ${out.call(notePointer, "region", place.at, pointer)}`;
}

/** Emits the store of `value`. With `overlapsPointer`, even a number lets go of what that pointer held. */
export function storePart(out: Emitter, part: Part, place: Place, site: Site, overlapsPointer: boolean): void {
  const { type, bits } = part;
  out.line(`if (region.isReadOnly) region.checkWrite(${site.code});`);
  if (bits) storeBitField(out, part, bits, "value", place, site);
  else if (isNumber(type) && !overlapsPointer) codecs.store(out, type, "value", place, site);
  else out.line(`${out.call(assign, "region", place.at, out.constant(type), "value", site.code)};`);
}
