import type { Backend } from "./backend.ts";
import { operatingSystem } from "./platform.ts";

/** The part of a backend that Bun and Node both take from `process`. */
export function fromProcess(): Pick<Backend, "os" | "architecture" | "onExit" | "env"> {
  return {
    os: operatingSystem(process.platform),
    architecture: process.arch,
    onExit: (listener) => void process.once("exit", listener),
    env: (name) => process.env[name],
  };
}
