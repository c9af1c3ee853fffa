// `eightbyte/register`, for `--import` or `--preload`: makes `bun:ffi` resolve to bun.ts. It defines no global.
// The layer is loaded now, before a later preload can make this runtime look like Bun.
import "./bun.ts";

type Resolve = (specifier: string, context: unknown) => unknown;

interface Hooks {
  registerHooks?(hooks: { resolve(specifier: string, context: unknown, next: Resolve): unknown }): unknown;
}

function register(): void {
  const hooks = process.getBuiltinModule("node:module") as Hooks;
  if (!hooks.registerHooks)
    throw new Error(
      'eightbyte/register needs module.registerHooks(), which this release of the runtime lacks. Use a newer one, or import "eightbyte/bun" in place of "bun:ffi".',
    );
  const url = import.meta.url.replace(/register(\.[jt]s)([?#].*)?$/, "bun$1");
  hooks.registerHooks({
    resolve: (specifier, context, next) =>
      specifier === "bun:ffi" ? { url, shortCircuit: true } : next(specifier, context),
  });
}

if (!process.getBuiltinModule("bun:ffi")) register();
