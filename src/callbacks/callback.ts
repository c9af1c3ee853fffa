import type { Signature, StringType } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { AddressableCode, PLANNED, type Planned } from "../marshal/callback-fit.ts";
import { OwningScope, type UserFunction } from "../marshal/scope.ts";
import { ADDRESS, BYTE_LENGTH } from "../memory/addressable.ts";
import { shimFunction } from "../shim/load.ts";
import { channel, keepAlive, RECEIVE, type Receiver, receivers } from "./channel.ts";
import { type Handler, handlerFor } from "./handler.ts";

const openSlot = shimFunction("eb_callback_open", ["f64", "i32", "i32", "i32", "i32"], "f64");
const closeSlot = shimFunction("eb_callback_close", ["f64"], "void");

/** C may use a returned pointer for any length of time, so what it points to lives until the callback closes. */
class ResultScope extends OwningScope {
  readonly #strings = new Map<string, number>();

  override string(text: string, type: StringType, site: string): number {
    const key = `${type.unitSize}${text}`;
    const address = this.#strings.get(key) ?? super.string(text, type, site);
    this.#strings.set(key, address);
    return address;
  }

  /** By buffer, since a callback may return a new view of the same one every time. */
  override borrow(object: object, address: number, size: number): void {
    super.borrow(ArrayBuffer.isView(object) ? object.buffer : object, address, size);
  }
}

/** A callback that closes itself can still return a string, so the latest such results are kept for C to read. */
const lastResults: ResultScope[] = [];
const MOST_LAST_RESULTS = 1024;

/** A JavaScript function behind a C function pointer. The channel holds it until it is closed. */
export class NativeCallback extends AddressableCode implements Receiver {
  readonly #handler: Handler;
  readonly #target: UserFunction;
  readonly #resultSite: string;
  readonly #keepsAlive: boolean;
  readonly #id: number;
  readonly #address: number;
  #scope: ResultScope | undefined;
  #isClosed = false;
  #uses = 0;

  constructor(site: string, signature: Signature, target: UserFunction, keepsAlive: boolean) {
    super();
    this.#handler = handlerFor(site, signature);
    const { control, hiddenGpr, resultSize } = this.#handler;
    this.#target = target;
    this.#resultSite = `${site}: the callback's result`;
    this.#keepsAlive = keepsAlive;
    this.#scope = signature.result.hasPointers ? new ResultScope() : undefined;
    this.#id = receivers.add(this);
    this.#address = openSlot()(channel().address, this.#id, control, hiddenGpr, resultSize) as number;
    if (this.#address === 0) {
      receivers.remove(this.#id);
      throw new Error(`${site}: the system gave no executable memory for the callback`);
    }
    if (keepsAlive) keepAlive(1);
  }

  get pointer(): bigint {
    return bigIntFromNumber(this.#address);
  }

  [RECEIVE](): void {
    const scope = this.#scope;
    this.#handler.run(this.#target, scope, this.#resultSite);
    if (scope !== this.#scope && lastResults.push(scope as ResultScope) > MOST_LAST_RESULTS) lastResults.shift();
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (this.#uses === 0) this.#free();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Keeps the callback working, even if it is closed, until the returned function is called. */
  static retain(callback: NativeCallback): () => void {
    callback.#uses++;
    return () => {
      if (--callback.#uses === 0 && callback.#isClosed) callback.#free();
    };
  }

  #free(): void {
    closeSlot()(this.#address);
    receivers.remove(this.#id);
    this.#scope = undefined;
    if (this.#keepsAlive) keepAlive(-1);
  }

  [ADDRESS](site: string): number {
    if (this.#isClosed) throw new TypeError(`${site} must be an open callback, got a closed one`);
    return this.#address;
  }

  [PLANNED](): Planned {
    return this.#handler;
  }

  [BYTE_LENGTH](): undefined {
    return undefined;
  }

  get [Symbol.toStringTag](): string {
    return "Callback";
  }
}
