import { backend } from "../backends/select.ts";

export const MACHINES = [
  {
    name: "x86-64",
    ELF: 62,
    "Mach-O": 0x01000007,
    PE: 0x8664,
    memfd_create: 319,
    get_robust_list: 274,
    copyRelocation: 5,
  },
  {
    name: "arm64",
    ELF: 183,
    "Mach-O": 0x0100000c,
    PE: 0xaa64,
    memfd_create: 279,
    get_robust_list: 100,
    copyRelocation: 1024,
  },
] as const;

export const hostMachine: (typeof MACHINES)[number] = MACHINES[backend.isX64 ? 0 : 1];
