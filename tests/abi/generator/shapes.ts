/* A shape is a C type twice over: as eightbyte's `type`, and as text for the compiler. */
import { alignof, array, bits, chars, complex, member, sizeof, vector } from "../../../mod.ts";
import { record } from "../../../src/api/structs.ts";
import { hostModel } from "../../../src/system/host.ts";
import { isArm } from "../../support/runtime.ts";

let model = hostModel;

/** Lays out the records that follow as another system does. */
export function useModel(other = hostModel) {
  model = other;
}

function shape(kind, type, c, details = {}) {
  return { kind, type, c, size: sizeof(type), align: alignof(type), ...details };
}

const integer = (type, c) => shape("integer", type, c, { signed: type[0] === "i" });
const float = (type, c, precision) => shape("float", type, c, { precision });

export const SCALARS = {
  bool: shape("bool", "bool", "_Bool"),
  i8: integer("i8", "signed char"),
  u8: integer("u8", "unsigned char"),
  i16: integer("i16", "short"),
  u16: integer("u16", "unsigned short"),
  i32: integer("i32", "int"),
  u32: integer("u32", "unsigned int"),
  i64: integer("i64", "long long"),
  u64: integer("u64", "unsigned long long"),
  i128: integer("i128", "__int128"),
  u128: integer("u128", "unsigned __int128"),
  f16: float("f16", "_Float16", 11),
  f32: float("f32", "float", 24),
  f64: float("f64", "double", 53),
  f80: float("f80", "long double", 53),
  f128: float("f128", isArm ? "long double" : "__float128", 53),
  pointer: shape("pointer", "pointer", "void *"),
};

export function complexShape(element) {
  return shape("complex", complex(element.type), `${element.c} _Complex`, { element });
}

export function vectorShape(name, element, size) {
  const length = size / element.size;
  const definition = `typedef ${element.c} ${name} __attribute__((vector_size(${size})));`;
  return shape("vector", vector(element.type, length), name, { element, length, definition });
}

/** Without a length, a flexible array member. */
export function arrayShape(element, length) {
  const text = { element, length, suffix: `[${length ?? ""}]${element.suffix ?? ""}` };
  if (length !== undefined) return shape("array", array(element.type, length), element.c, text);
  return { kind: "flexible", type: array(element.type), c: element.c, size: 0, align: element.align, ...text };
}

export function charsShape(length) {
  return shape("chars", chars(length), "char", { suffix: `[${length}]` });
}

function attributes(list) {
  const present = list.filter(Boolean);
  return present.length > 0 ? ` __attribute__((${present.join(", ")}))` : "";
}

function fieldText({ name, shape, width, anonymous, packed, align }) {
  if (anonymous && width === undefined) return `${shape.body};`;
  const declarator = `${anonymous ? "" : ` ${name}`}${shape.suffix ?? ""}${width === undefined ? "" : ` : ${width}`}`;
  return `${shape.c}${declarator}${attributes([packed && "packed", align && `aligned(${align})`])};`;
}

function fieldType({ shape, width, anonymous, packed, align }, allPacked) {
  const type = width === undefined ? shape.type : bits(shape.type, width);
  return anonymous || packed || allPacked || align
    ? member(type, { anonymous, packed: packed || allPacked, align })
    : type;
}

/**
 * A field is `{ name, shape, width?, anonymous?, packed?, align? }`.
 * `pack` is the pragma and `packed` the attribute. Without a name, the record is an anonymous member.
 */
export function recordShape(kind, name, fields, { pack, packed, align, bitLayout = model.bitLayout } = {}) {
  const types = Object.fromEntries(fields.map((field) => [field.name, fieldType(field, packed)]));
  const type = record(model, kind, types, { pack, align, bitLayout });
  const head = attributes([
    packed && "packed",
    align && `aligned(${align})`,
    bitLayout !== model.bitLayout && `${bitLayout}_struct`,
  ]);
  const body = `${kind}${head}${name ? ` ${name}` : ""} { ${fields.map(fieldText).join(" ")} }`;
  const definition = name && (pack ? `#pragma pack(push, ${pack})\n${body};\n#pragma pack(pop)` : `${body};`);
  return shape(kind, type, `${kind} ${name}`, { fields, pack, packed, aligned: align, bitLayout, body, definition });
}

/** The shape and all that it contains, innermost first. */
export function partsOf(whole) {
  const inner = whole.fields?.map((field) => field.shape) ?? (whole.element ? [whole.element] : []);
  return [...inner.flatMap(partsOf), whole];
}

/** The C that defines these shapes. It needs no preprocessor, only `#pragma pack`. */
export function definitionsOf(shapes) {
  return [...new Set(shapes.flatMap(partsOf))].map((part) => part.definition).filter(Boolean);
}
