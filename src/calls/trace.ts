// EIGHTBYTE_TRACE=1. It is for after a crash, so each line is out at once, and the last names the call that was running.
import { tagOf, wrongType } from "../abi/errors.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { ADDRESS } from "../memory/addressable.ts";
import { asAddressable } from "../memory/sources.ts";
import { environmentVariable, printLine } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { TypedArgument } from "./variadic.ts";

const MOST_CHARACTERS = 60;
const MOST_PARTS = 8;
const DEEPEST = 3;

const setting = once(() => {
  const value = environmentVariable("EIGHTBYTE_TRACE") || "0";
  if (value !== "0" && value !== "1") throw wrongType("EIGHTBYTE_TRACE", '"1", "0" or unset', value);
  return { isOn: value === "1" };
});

/** Asked when a function is made, so that a call costs nothing more while it is off. */
export function isTracing(): boolean {
  return setting().isOn;
}

function listOf(count: number, show: (index: number) => string): string {
  const parts = Array.from({ length: Math.min(count, MOST_PARTS) }, (_, index) => show(index));
  return (count > MOST_PARTS ? [...parts, `… ${count - MOST_PARTS} more`] : parts).join(", ");
}

function showObject(value: object, depth: number): string {
  const tag = tagOf(value);
  const ours = asAddressable(value);
  if (ours) return `<${typeof value === "function" ? value.name : tag} at 0x${ours[ADDRESS]("it").toString(16)}>`;
  if (typeof value === "function") return `<function ${value.name}>`;
  if (value instanceof TypedArgument) return `(${value.type.name}) ${show(value.value, depth)}`;
  if (ArrayBuffer.isView(value) && "length" in value) {
    const list = value as Uint8Array;
    return `${tag}(${list.length}) [${listOf(list.length, (index) => `${list[index]}`)}]`;
  }
  if (tag !== "Object" && tag !== "Array") return "byteLength" in value ? `${tag}(${value.byteLength})` : `<${tag}>`;
  if (depth === DEEPEST) return "…";
  const part = (key: string | number): string => {
    const found = Object.getOwnPropertyDescriptor(value, key);
    return found?.get ? "<getter>" : show(found?.value, depth + 1);
  };
  if (Array.isArray(value)) return `[${listOf(value.length, part)}]`;
  const keys = Object.keys(value);
  return `{ ${listOf(keys.length, (index) => `${JSON.stringify(keys[index]).slice(1, -1)}: ${part(keys[index])}`)} }`;
}

/** Runs no getter and reads none of C's memory. */
function show(value: unknown, depth = 0): string {
  if (typeof value === "string") {
    const text = JSON.stringify(value.slice(0, MOST_CHARACTERS));
    return value.length > MOST_CHARACTERS ? `${text}… (${value.length} characters)` : text;
  }
  if (typeof value === "bigint") return value >= 2n ** 32n ? `0x${value.toString(16)}n` : `${value}n`;
  if ((typeof value !== "object" && typeof value !== "function") || value === null) return String(value);
  try {
    return showObject(value, depth);
  } catch (error) {
    return `<${(error as Error).message}>`;
  }
}

function callerOf(callee: object): string {
  const holder = new Error();
  Error.captureStackTrace(holder, callee as UserFunction);
  return /^\s+at (.*:\d+.*)$/m.exec(holder.stack ?? "")?.[1] ?? "an unknown line";
}

/** The calls in progress. After a callback's own calls, the one around it is the suspect again. */
const running: string[] = [];

function report(text: string): void {
  const outer = running.at(-1);
  printLine(`eightbyte: ${"  ".repeat(running.length)}${text}${outer ? `; back in ${outer}` : ""}`);
}

/** `entry` is the function that the program called, if that is not the one returned. */
export function traced(call: UserFunction, name: string, entry?: object): UserFunction {
  const returned = (result: unknown): void => report(`${name} returned ${show(result)}`);
  const threw = (error: unknown): void =>
    report(`${name} threw ${show(error instanceof Error ? error.message : error)}`);
  return function trace(...values: unknown[]): unknown {
    const line = `${name}(${values.map((value) => show(value)).join(", ")}) at ${callerOf(entry ?? trace)}`;
    printLine(`eightbyte: ${"  ".repeat(running.length)}${line}`);
    running.push(line);
    let result: unknown;
    try {
      result = call(...values);
    } catch (error) {
      running.pop();
      threw(error);
      throw error;
    }
    running.pop();
    if (!(result instanceof Promise)) {
      returned(result);
      return result;
    }
    result.then(returned, threw);
    // A new promise, so that a rejection that the program ignores is still reported.
    return result.then();
  };
}
