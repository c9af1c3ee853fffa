// A JavaScript function behind a C function pointer: its handler, its place in the channel, and its lifetime.
//   handler                 generates the code that decodes its arguments and encodes its result
//   channel                 where calls from C arrive
//   alert, notices          carry its error to the call that led to it, or show the error if that call never ends
//   no-return, stack-floor  callbacks that must not return, and how deep in the stack one may run
import type { CheckedSignature, StringType } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import type { AddressableCode, Passing } from "../marshal/callback-fit.ts";
import { LastingScope, type UserFunction } from "../marshal/scope.ts";
import { ADDRESS, BYTE_LENGTH, LEASE, PASSING, REGION } from "../memory/addressable.ts";
import { Lease } from "../memory/lease.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import { sourceOf } from "../memory/sources.ts";
import { lend } from "../memory/sweeper.ts";
import { shimFunction } from "../shim/load.ts";
import { openCallbacks } from "../system/shared.ts";
import { channel, keepAlive, RECEIVE, type Receiver, receivers } from "./channel.ts";
import { type Handler, handlerFor } from "./handler.ts";
import { withoutReturn } from "./no-return.ts";

const openClosure = shimFunction("eb_callback_open", ["f64", "i32", "i32", "i32", "i32", "i32"], "f64");
const closeClosure = shimFunction("eb_callback_close", ["f64"], "void");

/** C may use a returned pointer for any length of time, so what it points to lives until the callback closes. */
class ResultScope extends LastingScope {
  readonly #held = new Set<object>();
  readonly #loans: (() => void)[] = [];
  readonly #strings = new Map<string, number>();

  override string(text: string, type: StringType, site: string): number {
    const key = `${type.unitSize}${text}`;
    const address = this.#strings.get(key) ?? super.string(text, type, site);
    this.#strings.set(key, address);
    return address;
  }

  /** By memory, since a callback may return a new view or live object for the same bytes every time. */
  borrow(object: object, _address: number, site: string): void {
    const region = sourceOf(object, site)?.[REGION]();
    const memory = region ? (region.owner ?? region.holdings ?? region.buffer?.buffer) : object;
    if (!memory || this.#held.has(memory)) return;
    this.#held.add(memory);
    if (region?.holdings?.mayPoint) this.#loans.push(lend(region.holdings, false));
  }

  endLoans(): void {
    for (const end of this.#loans.splice(0)) end();
  }
}

function closedError(site: string): TypeError {
  return new TypeError(`${site} must be an open callback, got a closed one`);
}

/** A callback that closes itself can still return a string, so the latest such results are kept for C to read. */
const lastResults: ResultScope[] = [];
const MOST_LAST_RESULTS = 1024;

/** A JavaScript function behind a C function pointer. The channel holds it until it is closed. */
export class NativeCallback implements AddressableCode, Receiver {
  readonly #handler: Handler;
  readonly #target: UserFunction;
  readonly #resultSite: string;
  readonly #keepsAlive: boolean;
  readonly #id: number;
  readonly #address: number;
  #scope: ResultScope | undefined;
  readonly #lease = new Lease(closedError, () => this.#free());

  constructor(
    site: string,
    signature: CheckedSignature,
    target: UserFunction,
    { keepsAlive = false, neverReturns = false } = {},
  ) {
    if (signature.free)
      throw new TypeError(
        `${site}: a callback cannot have option "free", as C must not free the string that it returns`,
      );
    this.#handler = handlerFor(site, signature);
    const { control, hiddenGpr, resultSize } = this.#handler;
    this.#target = neverReturns ? withoutReturn(site, target) : target;
    this.#resultSite = `${site}: the callback's result`;
    this.#keepsAlive = keepsAlive;
    this.#scope = signature.result.hasPointers ? new ResultScope() : undefined;
    this.#id = receivers.add(this);
    this.#address = openClosure()(
      channel().address,
      this.#id,
      control,
      hiddenGpr,
      resultSize,
      Number(neverReturns),
    ) as number;
    if (this.#address === 0) {
      receivers.remove(this.#id);
      throw new Error(`${site}: the system gave no executable memory for the callback`);
    }
    openCallbacks[0]++;
    if (keepsAlive) keepAlive(1);
  }

  get pointer(): bigint {
    return bigIntFromNumber(this.#address);
  }

  [RECEIVE](): void {
    const scope = this.#scope;
    this.#handler.run(this.#target, scope, this.#resultSite);
    if (!scope || scope === this.#scope) return;
    scope.endLoans();
    if (lastResults.push(scope) > MOST_LAST_RESULTS) lastResults.shift();
  }

  close(): void {
    this.#lease.end();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #free(): void {
    closeClosure()(this.#address);
    receivers.remove(this.#id);
    openCallbacks[0]--;
    this.#scope?.endLoans();
    this.#scope = undefined;
    if (this.#keepsAlive) keepAlive(-1);
  }

  [ADDRESS](site: string): number {
    this.#lease.check(site);
    return this.#address;
  }

  [PASSING](): Passing {
    return this.#handler.passing;
  }

  [BYTE_LENGTH](): undefined {
    return undefined;
  }

  get [LEASE](): Lease {
    return this.#lease;
  }

  [REGION](): undefined {
    return undefined;
  }

  get [Symbol.toStringTag](): string {
    return "Callback";
  }
}

shareWithOtherCopies(NativeCallback.prototype);
