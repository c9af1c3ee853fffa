// Deno's opaque pointer objects.
import { refusal } from "../common/refusal.ts";

/** Deno's have no prototype, but V8 takes ten times as long to make such an object. */
export class PointerObject {
  readonly #address: bigint;
  /** The buffer that it leads into, which lives for as long as it does. */
  readonly #owner: object | undefined;

  constructor(address: bigint, owner?: object) {
    this.#address = address;
    this.#owner = owner;
  }

  static addressIn(value: unknown): bigint | undefined {
    return typeof value === "object" && value !== null && #address in value ? value.#address : undefined;
  }

  static ownerOf(pointer: PointerObject): object | undefined {
    return pointer.#owner;
  }
}

/** Takes an unsigned address, or NULL in either form. */
export function pointerTo(address: bigint | null, owner?: object): PointerObject | null {
  return address ? new PointerObject(address, owner) : null;
}

function zeroIfNull(value: unknown, site: string): bigint {
  if (value !== null) throw refusal(site, "a pointer object or null", value);
  return 0n;
}

export function addressOfPointer(value: unknown, site: string): bigint {
  return PointerObject.addressIn(value) ?? zeroIfNull(value, site);
}
