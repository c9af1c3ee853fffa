// The backend for a Node that has no `node:ffi`. The shim, loaded as a Node-API module, is all the FFI there is.
//
//   module.ts  loads it from a file
//   stubs.ts   generates the code that calls a function through it
import type { Backend, NativeFunction } from "../backend.ts";
import { fromNode, rememberingAddresses } from "../node-common.ts";
import { builtin, PROGRAM } from "../platform.ts";
import { BLOCK_DOUBLES, BLOCK_RESULT, BLOCK_SIZE, BLOCK_TARGET } from "./generated/block.ts";
import { type Ffi, loadModule } from "./module.ts";
import { compileStub } from "./stubs.ts";

const RTLD_LAZY = 1;

export function createNodeApiBackend(): Backend {
  const common = fromNode();
  const { Buffer } = builtin("node:buffer");
  const block = new DataView(new ArrayBuffer(BLOCK_SIZE));
  /** Never closed. */
  const handles = new Map<string, unknown>();
  let loaded: { ffi: Ffi; path: string; open: NativeFunction; lookUp: NativeFunction } | undefined;

  function load(): NonNullable<typeof loaded> {
    const { ffi, path } = loadModule(common, block);
    const [open, lookUp] = [ffi.open, ffi.lookup].map((address) =>
      compileStub(ffi, block, address, { parameters: ["word", "word"], result: "u64" }),
    );
    loaded = { ffi, path, open, lookUp };
    // Node closes a Worker's modules as it ends, and the shim's code may still be needed then.
    handleOf(path);
    return loaded;
  }

  const shim = (): NonNullable<typeof loaded> => loaded ?? load();

  function askAddress(view: ArrayBufferView): number {
    shim().ffi.addressOf(view);
    return block.getFloat64(BLOCK_RESULT, true);
  }

  function withText(text: string, encoding: "utf8" | "utf16le", use: (address: number) => unknown): unknown {
    const bytes = Buffer.from(`${text}\0`, encoding);
    const result = use(askAddress(bytes));
    // Keeps the bytes alive until here.
    bytes.fill(0);
    return result;
  }

  function handleOf(path: string): unknown {
    const open = (name: number): unknown => shim().open(name, RTLD_LAZY);
    const encoding = common.os === "windows" ? "utf16le" : "utf8";
    const handle = handles.get(path) || (path === PROGRAM ? open(0) : withText(path, encoding, open));
    handles.set(path, handle);
    return handle;
  }

  function find(path: string, name: string): number {
    const handle = handleOf(path);
    const address = handle ? Number(withText(name, "utf8", (text) => shim().lookUp(handle, text))) : 0;
    if (address === 0) throw new Error(`eightbyte cannot find ${name} in ${path || "the program"}`);
    return address;
  }

  function readString(address: number): string {
    const { ffi } = shim();
    block.setFloat64(BLOCK_TARGET, address, true);
    const text = ffi.readString();
    if (text === undefined) throw new RangeError("C's string is longer than a JavaScript string can be");
    return text;
  }

  return {
    ...common,
    shimFile: () => shim().path,
    linksAddresses: "fast",
    checksIntegersSlowly: true,
    unsafeUnderCallbacks: "none",
    passesViews: false,

    link: ({ path = PROGRAM, name = "", address }, signature) => ({
      call: compileStub(shim().ffi, block, address || find(path, name), signature),
      close() {},
    }),
    wordFromNumber: (value) => value,
    wordFromBigInt: (value) => value,

    addressOf: rememberingAddresses(askAddress),
    memoryAt(address, byteLength) {
      const { ffi } = shim();
      block.setFloat64(BLOCK_TARGET, address, true);
      block.setFloat64(BLOCK_DOUBLES, byteLength, true);
      return ffi.memoryAt();
    },
    readString,
    takeString: (result) => (result ? readString(Number(result)) : null),
  };
}
