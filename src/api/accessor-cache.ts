// `read` and `write` at a bigint address, as loops use them. Whatever is unusual goes to the general way.
import { findType } from "../abi/model.ts";
import { isIncomplete, type Type } from "../abi/types.ts";
import { halves } from "../backends/words.ts";
import { loaderOf } from "../marshal/codecs/all.ts";
import { is64Bit } from "../marshal/codecs/integers.ts";
import { type Code, Emitter } from "../marshal/emitter.ts";
import { plainWriterOf } from "../marshal/plain-access.ts";
import { recentWindow, WINDOW_LENGTH } from "../memory/region.ts";
import { perType } from "../system/cache.ts";
import { hostModel } from "../system/host.ts";

type Access = (spec: unknown, address: bigint, offset: number, value?: unknown) => unknown;

function compile(type: Type, general: Access, access: (out: Emitter, place: Code) => Code): Access {
  // Arrays and text come in too many lengths to have code for each.
  if (isIncomplete(type) || ["array", "chars", "va_list"].includes(type.kind)) return general;
  const out = new Emitter(["spec", "address", "offset", "value"]);
  const scratch = out.constant(halves);
  out.line(`if (${is64Bit("address", false)} && typeof offset === "number" && (offset | 0) === offset) {`);
  out.line(`${scratch}.setBigUint64(0, address, true); const low = ${scratch}.getInt32(0, true);`);
  out.line(`const window = ${out.call(recentWindow, "low", `${scratch}.getInt32(4, true)`, 0)};`);
  out.line("const at = window === undefined ? -1 : ((low - window.low) | 0) + offset;");
  out.line(`if (at >= 0 && at <= ${WINDOW_LENGTH - type.size}) return ${access(out, "window.view, at")};`);
  out.line(`} return ${out.call(general, "spec, address, offset, value")};`);
  return out.compile();
}

/** Finds the code for a type or its name. Loops ask for the same one again and again. */
function finder(general: Access, access: (out: Emitter, type: Type, place: Code) => Code): (spec: unknown) => Access {
  const compiled = perType((type) => compile(type, general, (out, place) => access(out, type, place)));
  const byName = new Map<unknown, Access>();
  const last = { spec: undefined as unknown, access: general };
  function find(spec: unknown): Access {
    let found = typeof spec === "string" ? byName.get(spec) : undefined;
    if (!found) {
      const type = findType(hostModel, spec);
      found = type ? compiled(type) : general;
      if (type && typeof spec === "string") byName.set(spec, found);
    }
    last.spec = spec;
    last.access = found;
    return found;
  }
  return (spec) => (spec === last.spec ? last.access : find(spec));
}

export function readerFinder(general: Access): (spec: unknown) => Access {
  return finder(general, (out, type, place) => out.call(loaderOf(type), place));
}

export function writerFinder(general: Access): (spec: unknown) => Access {
  return finder(general, (out, type, place) => out.call(plainWriterOf(type), place, "value", '"write(): value"'));
}
