import { type Field, isFlexible, namedFields, type RecordType } from "../abi/types.ts";
import { allocateBlock, type Block, copyBytes } from "../memory/block.ts";
import type { Codec, Codecs, Loader } from "./codec.ts";
import { type Code, Emitter, Place } from "./emitter.ts";
import { loadField, property, storeField } from "./fields.ts";
import { checkIsObject } from "./sequences.ts";

/**
 * How values of one union type carry their bytes. Only the user knows which member is live, and decoding the
 * wrong one could follow a wild pointer, so members are getters.
 */
interface Carrier {
  /** The key of the copy of the union's bytes. */
  readonly key: symbol;
  readonly members: PropertyDescriptorMap;
  readonly prototype: object;
}

const carriers = new WeakMap<RecordType, Carrier>();

function createCarrier(type: RecordType, inner: Codecs): Carrier {
  const key = Symbol("union");
  const members: PropertyDescriptorMap = Object.create(null);
  for (const field of namedFields(type.fields).filter((field) => !isFlexible(field.type))) {
    let load: Loader | undefined;
    members[field.name] = {
      enumerable: true,
      get(this: Record<symbol, Block>) {
        load ??= compileMember(field, inner);
        return load(this[key].view, this[key].offset);
      },
      set() {
        throw new TypeError(
          `a union that came from C is read-only: pass a new object with only ${JSON.stringify(field.name)}`,
        );
      },
    };
  }
  const carrier = { key, members, prototype: Object.create(Object.prototype, members) };
  carriers.set(type, carrier);
  return carrier;
}

function compileMember(field: Field, inner: Codecs): Loader {
  const out = new Emitter(["view", "at"]);
  out.line(`return ${loadField(out, field, new Place("view", "at"), inner)};`);
  return out.compile();
}

function carrierOf(type: RecordType, inner: Codecs): Carrier {
  return carriers.get(type) ?? createCarrier(type, inner);
}

function attachBytes(object: object, key: symbol, view: DataView, at: number, size: number): object {
  const block = allocateBlock(size, 1);
  copyBytes(block.view, block.offset, view, at, size);
  return Object.defineProperty(object, key, { value: block });
}

/** An expression for `object` with the members of the anonymous union at `place` added. */
export function addUnionMembers(out: Emitter, type: RecordType, object: Code, place: Place, inner: Codecs): Code {
  const { key, members } = carrierOf(type, inner);
  const withMembers = `Object.defineProperties(${object}, ${out.constant(members)})`;
  return out.call(attachBytes, withMembers, out.constant(key), place.both, type.size);
}

function choiceError(choices: string[][], given: boolean[], site: string): TypeError {
  const list = (chosen: string[][]): string => chosen.map((names) => names.join("+")).join(", ");
  const got = list(choices.filter((_, index) => given[index])) || "none";
  return new TypeError(`${site} must have exactly one of the union's members (${list(choices)}), got ${got}`);
}

export const unionCodec: Codec<RecordType> = {
  store(out, type, value, place, site, inner) {
    checkIsObject(out, value, "an object with one member", site);
    const block = out.temporary(`${value}[${out.constant(carrierOf(type, inner).key)}]`);
    out.line(
      `if (${block} !== undefined) ${out.call(copyBytes, place.both, `${block}.view, ${block}.offset`, type.size)};`,
    );
    const members = type.fields.filter((field) => namedFields([field]).length > 0);
    if (members.length === 0) return;

    out.line("else {");
    const choices = members.map((field) => namedFields([field]).map(({ name }) => name));
    const given = choices.map((names) =>
      out.temporary(names.map((name) => `${property(value, name)} !== undefined`).join(" || ")),
    );
    const error = out.call(choiceError, out.constant(choices), `[${given}]`, site.code);
    out.line(`if (${given.map((flag) => `(${flag} ? 1 : 0)`).join(" + ")} !== 1) throw ${error};`);
    members.forEach((field, index) => {
      out.line(`if (${given[index]}) {`);
      storeField(out, field, value, place, site, inner);
      out.line("}");
    });
    out.line("}");
  },
  load(out, type, place, inner) {
    const { key, prototype } = carrierOf(type, inner);
    return out.call(attachBytes, `Object.create(${out.constant(prototype)})`, out.constant(key), place.both, type.size);
  },
};
