// Deno's classes that make pointers and read through them.
import { read, readString, view } from "../../../mod.ts";
import { keepUntilHere } from "../common/lifetime.ts";
import { refusal } from "../common/refusal.ts";
import { isBuffer } from "../common/values.ts";
import { addressOrNull, toBigInt } from "./conversions.ts";
import { UnsafeCallback } from "./functions.ts";
import { addressOfPointer, PointerObject, pointerTo } from "./pointer.ts";

function viewOf(site: string, value: unknown): ArrayBufferView {
  if (ArrayBuffer.isView(value)) return value;
  if (!isBuffer(value)) throw refusal(site, "a buffer or a view", value);
  return new Uint8Array(value);
}

function moved(site: string, pointer: unknown, offset: unknown): bigint {
  const address = PointerObject.addressIn(pointer);
  if (address === undefined) throw refusal(`${site}: the pointer`, "a pointer object", pointer);
  return offset === 0 ? address : BigInt.asUintN(64, address + toBigInt(offset, `${site}: the offset`));
}

// biome-ignore lint/complexity/noStaticOnlyClass: it is one in Deno
export class UnsafePointer {
  static create(address: unknown): PointerObject | null {
    return pointerTo(BigInt.asUintN(64, toBigInt(address, "UnsafePointer.create(): the address")));
  }

  static equals(one: unknown, other: unknown): boolean {
    if (one === null || other === null) return one === other;
    const site = "UnsafePointer.equals(): each argument";
    return addressOfPointer(one, site) === addressOfPointer(other, site);
  }

  static of(value: unknown): PointerObject | null {
    if (value instanceof UnsafeCallback) return value.pointer;
    const bytes = viewOf("UnsafePointer.of(): the argument", value);
    return pointerTo(addressOrNull(bytes), bytes);
  }

  static offset(pointer: unknown, offset: unknown): PointerObject | null {
    const address = moved("UnsafePointer.offset()", pointer, offset);
    return pointerTo(address, PointerObject.ownerOf(pointer as PointerObject));
  }

  static value(value: unknown): bigint {
    const pointer = value instanceof UnsafeCallback ? value.pointer : value;
    return addressOfPointer(pointer, "UnsafePointer.value(): the argument");
  }
}

type Scalar = "bool" | "u8" | "i8" | "u16" | "i16" | "u32" | "i32" | "u64" | "i64" | "f32" | "f64" | "pointer";

function valueAt(type: Scalar, pointer: unknown, offset: unknown): unknown {
  // eightbyte adds a small offset with no arithmetic on bigints.
  const isNear = typeof offset === "number" && (offset | 0) === offset;
  const value = read(type, moved("UnsafePointerView", pointer, isNear ? 0 : offset), isNear ? offset : 0);
  keepUntilHere(pointer);
  return value;
}

export class UnsafePointerView {
  pointer: unknown;

  constructor(pointer: unknown) {
    this.pointer = pointer;
  }

  getBool(offset = 0): unknown {
    return valueAt("bool", this.pointer, offset);
  }

  getUint8(offset = 0): unknown {
    return valueAt("u8", this.pointer, offset);
  }

  getInt8(offset = 0): unknown {
    return valueAt("i8", this.pointer, offset);
  }

  getUint16(offset = 0): unknown {
    return valueAt("u16", this.pointer, offset);
  }

  getInt16(offset = 0): unknown {
    return valueAt("i16", this.pointer, offset);
  }

  getUint32(offset = 0): unknown {
    return valueAt("u32", this.pointer, offset);
  }

  getInt32(offset = 0): unknown {
    return valueAt("i32", this.pointer, offset);
  }

  getBigUint64(offset = 0): unknown {
    return valueAt("u64", this.pointer, offset);
  }

  getBigInt64(offset = 0): unknown {
    return valueAt("i64", this.pointer, offset);
  }

  getFloat32(offset = 0): unknown {
    return valueAt("f32", this.pointer, offset);
  }

  getFloat64(offset = 0): unknown {
    return valueAt("f64", this.pointer, offset);
  }

  getPointer(offset = 0): PointerObject | null {
    return pointerTo(valueAt("pointer", this.pointer, offset) as bigint | null);
  }

  getCString(offset = 0): string {
    return UnsafePointerView.getCString(this.pointer, offset);
  }

  getArrayBuffer(byteLength: unknown, offset = 0): ArrayBuffer {
    return UnsafePointerView.getArrayBuffer(this.pointer, byteLength, offset);
  }

  copyInto(destination: unknown, offset = 0): void {
    UnsafePointerView.copyInto(this.pointer, destination, offset);
  }

  static getCString(pointer: unknown, offset = 0): string {
    const text = readString(moved("getCString()", pointer, offset));
    keepUntilHere(pointer);
    return text;
  }

  static getArrayBuffer(pointer: unknown, byteLength: unknown, offset = 0): ArrayBuffer {
    return view(moved("getArrayBuffer()", pointer, offset), toBigInt(byteLength, "getArrayBuffer(): the length"));
  }

  static copyInto(pointer: unknown, destination: unknown, offset = 0): void {
    const { buffer, byteOffset, byteLength } = viewOf("copyInto(): the destination", destination);
    const source = view(moved("copyInto()", pointer, offset), byteLength);
    new Uint8Array(buffer, byteOffset, byteLength).set(new Uint8Array(source));
    keepUntilHere(pointer);
  }
}
