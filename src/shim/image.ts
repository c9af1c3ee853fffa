import { backend } from "../backends/select.ts";
import { ELF } from "./generated/elf.ts";
import { MACH_O } from "./generated/mach-o.ts";
import { PE } from "./generated/pe.ts";

/** The shim's file for this operating system. */
export function shimImage(): Uint8Array {
  const text = atob(backend.os === "windows" ? PE : backend.os === "darwin" ? MACH_O : ELF);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
