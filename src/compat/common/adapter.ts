// Puts another FFI's conversions around a function of eightbyte's, or around a callback. Both layers use it, and these:
//   values.ts    the conversions that they share
//   symbols.ts   a library's table of symbols
//   refusal.ts   their errors
//   lifetime.ts  keeps memory alive that C knows only by its address
import { keepUntilHere } from "./lifetime.ts";

/** `site` names the value in an error. */
export type Convert = (value: unknown, site: string) => unknown;
export type AnyFunction = (...values: unknown[]) => unknown;

/** One of the other FFI's types. */
export interface Conversion {
  readonly label: string;
  /** What eightbyte is told. */
  readonly type: unknown;
  readonly toC: Convert;
  readonly fromC: Convert;
  /** For a callback's result, if that is not converted as an argument is. */
  readonly backToC?: Convert;
  /** Whether `toC` can give a bare address of memory that the argument keeps alive. */
  readonly losesOwner?: boolean;
}

export interface Conversions {
  readonly parameters: readonly Conversion[];
  readonly result: Conversion;
}

/** The signature for eightbyte. It is known only at run time, so TypeScript can infer nothing from it. */
export function signatureOf({ parameters, result }: Conversions, name: string): { name: string } {
  const signature = { parameters: parameters.map(({ type }) => type), result: result.type, name };
  return signature;
}

interface Steps {
  readonly name: string;
  readonly site: string;
  readonly before: readonly Convert[];
  readonly target: AnyFunction;
  readonly after: Convert;
  readonly kept: readonly boolean[];
}

type Factory = (steps: Steps, keep: typeof keepUntilHere) => AnyFunction;

let compiled = 0;

/** Each text is unique, or engines would share what they learn about one function with another. */
function compile({ name, before, kept }: Steps): Factory {
  const values = before.map((_, index) => `value${index}`);
  const constants = before.map(
    (_, index) => `const convert${index} = steps.before[${index}], site${index} = site + ": argument ${index + 1}";`,
  );
  const converted = values.map((value, index) => `convert${index}(${value}, site${index})`);
  const keeps = values.filter((_, index) => kept[index]).map((value) => `keep(${value});`);
  const text = `"use strict"; // ${compiled++}
    const { site, target, after } = steps, resultSite = site + ": the result";
    ${constants.join("\n")}
    return { ${JSON.stringify(name)}(${values}) {
      const result = after(target(${converted}), resultSite);
      ${keeps.join(" ")}
      return result;
    } }[${JSON.stringify(name)}];`;
  return new Function("steps", "keep", text) as Factory;
}

/** Programs make callbacks and bind addresses without end, so those with the same types share their code. */
const shared = new Map<string, Factory>();

function sharedFactory({ parameters, result }: Conversions, steps: Steps): Factory {
  const key = `${result.label} ${steps.site} ${parameters.map(({ label }) => label)}`;
  const factory = shared.get(key) ?? compile(steps);
  shared.set(key, factory);
  return factory;
}

function callSteps(name: string, { parameters, result }: Conversions, target: AnyFunction): Steps {
  const before = parameters.map(({ toC }) => toC);
  const kept = parameters.map(({ losesOwner }) => losesOwner === true);
  return { name, site: `${name}()`, before, target, after: result.fromC, kept };
}

/** Gives the other FFI's function, over eightbyte's `target`. */
export type Adapt = (name: string, conversions: Conversions, target: AnyFunction) => AnyFunction;

/** For a library's function, which gets code of its own. */
export const adaptSymbol: Adapt = (name, conversions, target) => {
  const steps = callSteps(name, conversions, target);
  return compile(steps)(steps, keepUntilHere);
};

/** For a function pointer. */
export const adaptBound: Adapt = (name, conversions, target) => {
  const steps = callSteps(name, conversions, target);
  return sharedFactory(conversions, steps)(steps, keepUntilHere);
};

/** Gives what eightbyte's `callback` calls, over a `target` that was written for the other FFI. */
export function adaptCallback(name: string, conversions: Conversions, target: AnyFunction): AnyFunction {
  const { parameters, result } = conversions;
  const before = parameters.map(({ fromC }) => fromC);
  const steps = { name, site: name, before, target, after: result.backToC ?? result.toC, kept: [] };
  return sharedFactory(conversions, steps)(steps, keepUntilHere);
}
