// The eightbyte command. It exits with 0 on success, 1 if the work failed and 2 if the command line is wrong.
//   bindgen, explain    the two commands
//   arguments, drawing  how they read their options, and the pictures that explain prints
import process from "node:process";
import manifest from "../../package.json" with { type: "json" };
import { suggest } from "../abi/errors.ts";
import { Failure } from "../bindgen/failure.ts";
import { UsageError } from "./arguments.ts";
import { runBindgen } from "./bindgen.ts";
import { runExplain } from "./explain.ts";

const HELP = `Usage: eightbyte COMMAND [options]

  bindgen HEADER --library NAME   Write a typed module for a C library.
  explain DECLARATIONS            Show where a call's values travel and how structs are laid out.

  -h, --help                      Show this text, or after a command, its options.
  -v, --version                   Show the version.
`;

const COMMANDS = new Map([
  ["bindgen", runBindgen],
  ["explain", runExplain],
]);

function run([first, ...words]: string[]): string {
  if (first === "--help" || first === "-h") return HELP;
  if (first === "--version" || first === "-v") return `${manifest.version}\n`;
  if (first === undefined) throw new UsageError(`a command is needed: ${[...COMMANDS.keys()].join(" or ")}`);
  const command = COMMANDS.get(first);
  if (command) return command(words);
  if (first.startsWith("-")) throw new UsageError(`unknown option ${first}`);
  throw new UsageError(`unknown command ${JSON.stringify(first)}.${suggest(first, COMMANDS.keys())}`);
}

/** A file that cannot be read, or a permission that was not granted. */
function isSystemError(error: unknown): error is Error {
  return error instanceof Error && ("syscall" in error || error.name === "NotCapable");
}

// A reader such as head may leave before the end.
process.stdout.on("error", (error: Error & { code?: string }) => {
  if (error.code !== "EPIPE") throw error;
});

const words = process.argv.slice(2);
try {
  process.stdout.write(run(words));
} catch (error) {
  if (error instanceof UsageError) {
    const command = COMMANDS.has(words[0]) ? `${words[0]} ` : "";
    process.stderr.write(`eightbyte: ${error.message}\nSee eightbyte ${command}--help.\n`);
    process.exitCode = 2;
  } else if (error instanceof Failure || isSystemError(error)) {
    process.stderr.write(`eightbyte: ${error.message}\n`);
    process.exitCode = 1;
  } else {
    throw error;
  }
}
