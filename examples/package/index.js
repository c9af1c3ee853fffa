// The generated module, with the symbols of the library that this package brings.
import { libraryFile } from "#library";
import { openLibrary } from "./tally.js";

export * from "./tally.js";
export const library = openLibrary(libraryFile);
export const { symbols } = library;
