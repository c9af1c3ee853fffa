// The codec of Deno's `{ struct: [...] }`, whose value is its bytes.
import { wrongType } from "../../abi/errors.ts";
import type { RecordType } from "../../abi/types.ts";
import { tooShort } from "../../memory/addressable.ts";
import { bytesOf } from "../../memory/block.ts";
import { asView } from "../../memory/buffers.ts";
import type { Codec } from "./codec.ts";
import { structCodec } from "./structs.ts";

function storeBytes(view: DataView, at: number, { name, size }: RecordType, value: unknown, site: string): void {
  const given = asView(value, site);
  if (!given) throw wrongType(site, `a buffer with the ${size} bytes of ${name}`, value);
  if (given.byteLength < size) throw tooShort(site, size, given.byteLength, `for ${name}`);
  bytesOf(view, at, size).set(new Uint8Array(given.buffer, given.byteOffset, size));
}

function loadBytes(view: DataView, at: number, size: number): Uint8Array {
  return bytesOf(view, at, size).slice();
}

export const rawStructCodec: Codec<RecordType> = {
  store(out, type, value, place, site, inner) {
    const asBytes = `${out.call(storeBytes, place.both, out.constant(type), value, site.code)};`;
    if (!inner.isPartial) {
      out.line(asBytes);
      return;
    }
    out.line(`if (${out.call(asView, value, site.code)}) ${asBytes} else {`);
    structCodec.store(out, type, value, place, site, inner);
    out.line("}");
  },
  load: (out, { size }, place) => out.call(loadBytes, place.both, size),
};
