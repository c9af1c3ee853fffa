import { isWindows } from "../support/runtime.ts";
import { testExceptions } from "./exceptions.ts";
import { throwsPath } from "./libraries.ts";

// MinGW's runtime is linked into the library.
testExceptions("g++", throwsPath(), isWindows);
