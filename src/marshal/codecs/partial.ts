// Values that may leave out fields and elements, as C's initialisers may. A misspelt key must not pass for one left out.
import { checkObject, wrongType } from "../../abi/errors.ts";
import { isFlexible, isRecord, namedFields, type Type } from "../../abi/types.ts";
import { asView } from "../../memory/buffers.ts";
import { asAddressable } from "../../memory/sources.ts";
import { perType } from "../../system/cache.ts";
import type { Code, Emitter, Site } from "../emitter.ts";
import { isLive } from "../live-object.ts";
import { fieldsOf, noFieldError } from "../parts.ts";
import type { Scope } from "../scope.ts";
import type { Codecs } from "./codec.ts";

const hasFields = (type: Type): boolean => (isRecord(type) || type.kind === "complex") && !type.nonTrivial;

const namesOf = perType((type) => new Set(fieldsOf(type).map(({ name }) => name)));

function leavesNothingOut(value: object, type: Type): boolean {
  const fields = isRecord(type) ? type.fields.filter((field) => namedFields([field]).length > 0) : fieldsOf(type);
  return fields[type.kind === "union" ? "some" : "every"]((field) =>
    field.anonymous ? leavesNothingOut(value, field.type) : field.name in value || isFlexible(field.type),
  );
}

/** Refuses what is no object of this type's fields. An assignment may have more keys if it leaves nothing out. */
export function checkFields(value: unknown, type: Type, scope: Scope, site: string): void {
  if (!hasFields(type) || isLive(value) || (isRecord(type) && type.isRaw && asView(value, site))) return;
  if (!scope.isInitialiser && typeof value === "object" && value !== null && leavesNothingOut(value, type)) return;
  const given = checkObject(site, value);
  // These have no keys, and would pass for an empty initialiser.
  if (asAddressable(given) || !/Object]$/.test(Object.prototype.toString.call(given)))
    throw wrongType(site, "an object with fields", given);
  const names = namesOf(type);
  const unknown = Object.keys(given).find((key) => !names.has(key));
  if (unknown !== undefined) throw noFieldError(`${site} (${type.name})`, type, unknown);
}

/** Emits `store` for one field or element, which is skipped if it may be left out and was. */
export function unlessLeftOut(
  out: Emitter,
  type: Type,
  value: Code,
  site: Site,
  inner: Codecs,
  store: () => void,
): void {
  if (!inner.isPartial) {
    store();
    return;
  }
  out.line(`if (${value} !== undefined) {`);
  if (hasFields(type)) out.line(`${out.call(checkFields, value, out.constant(type), out.scope, site.code)};`);
  store();
  out.line("}");
}
