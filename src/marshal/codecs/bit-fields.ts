// Stores and loads one bit-field.
import type { Field, IntegerType, PlainType } from "../../abi/types.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import { arrivesSigned, checkedBigInt, checkInt32, extend, fromBig, fromSmall } from "./integers.ts";

type Bits = NonNullable<Field["bits"]>;

/* Both directions touch only the bytes that the field has bits in, since its unit may run past a packed struct. */

function byteShifts({ shift, width }: Bits): number[] {
  return Array.from({ length: Math.ceil((shift + width) / 8) }, (_, byte) => byte * 8 - shift);
}

/** Checks first, and then changes only the field's own bits. */
export function storeBitField(
  out: Emitter,
  field: Pick<Field, "type">,
  bits: Bits,
  value: Code,
  place: Place,
  site: Site,
): void {
  const type = field.type as IntegerType | PlainType;
  const isBig = type.kind === "integer" && bits.width > 32;
  const n = isBig ? "n" : "";
  const masked = out.temporary(
    isBig
      ? `BigInt.asUintN(${bits.width}, ${checkedBigInt(out, type, value, site, bits.width)})`
      : extend(checkInt32(out, type, value, site, bits.width), bits.width, false),
  );
  byteShifts(bits).forEach((shift, byte) => {
    const moved = shift < 0 ? `${masked} << ${-shift}${n}` : `${masked} ${isBig ? ">>" : ">>>"} ${shift}${n}`;
    const at = place.plus(byte);
    const others = Number(~(((1n << BigInt(bits.width)) - 1n) << BigInt(-shift)) & 255n);
    out.line(at.set("Uint8", `${at.get("Uint8")} & ${others} | ${isBig ? `Number((${moved}) & 255n)` : `(${moved})`}`));
  });
}

export function loadBitField(out: Emitter, { type }: Pick<Field, "type">, bits: Bits, place: Place): Code {
  const isBig = bits.width > 32;
  const parts = byteShifts(bits).map((shift, byte) => {
    const part = isBig ? `BigInt(${place.plus(byte).get("Uint8")})` : place.plus(byte).get("Uint8");
    return `${part} ${shift < 0 ? ">>" : "<<"} ${Math.abs(shift)}${isBig ? "n" : ""}`;
  });
  const joined = `(${parts.join(" | ")})`;
  if (type.kind !== "integer") return `((${joined} & 1) !== 0)`;
  if (isBig)
    return fromBig(
      out,
      type,
      `BigInt.as${arrivesSigned(type, bits.width) ? "Int" : "Uint"}N(${bits.width}, ${joined})`,
    );
  return fromSmall(type, extend(joined, bits.width, type.signed));
}
