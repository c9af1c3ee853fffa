// The library for this machine.
import { arch, platform } from "node:process";

const extension = { linux: "so", darwin: "dylib", win32: "dll" }[platform];
export const libraryFile = new URL(`./lib/${platform}-${arch}.${extension}`, import.meta.url);
