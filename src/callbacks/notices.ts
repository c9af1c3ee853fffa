// Shows a callback's error that has waited a second for its call to end. Under a main loop, the call never does.
import { threadArena } from "../memory/arena.ts";
import { bytesOf } from "../memory/block.ts";
import { shimFunction } from "../shim/load.ts";

const post = shimFunction("eb_notice_post", ["f64", "i32"], "f64");
const withdraw = shimFunction("eb_notice_withdraw", ["f64"], "void");

const HEADING = "eightbyte: a callback failed, and C got zero. Its call has not yet returned to throw this:";
const MOST_BYTES = 8192;

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { stack = "", message } = error;
  return stack.includes(message) ? stack : `${error}\n${stack}`;
}

function postLine(text: string): number {
  const arena = threadArena();
  return arena.inLevel(() => {
    const { view, offset, address } = arena.allocate(MOST_BYTES + 1, 1);
    const { written } = new TextEncoder().encodeInto(text, bytesOf(view, offset, MOST_BYTES));
    view.setUint8(offset + written, 10);
    return post()(address, written + 1) as number;
  });
}

/** At most one notice for each key. */
export class Notices<Key> {
  readonly #posted = new Map<Key, number>();

  post(key: Key, error: unknown): void {
    if (this.#posted.has(key)) return;
    try {
      withdraw();
      const notice = postLine(`${HEADING}\n${describe(error)}`);
      if (notice !== 0) this.#posted.set(key, notice);
    } catch {
      // The stack is full, or the value has no text. It is still thrown in the end.
    }
  }

  withdraw(key: Key): void {
    const notice = this.#posted.size > 0 && this.#posted.get(key);
    if (!notice) return;
    withdraw()(notice);
    this.#posted.delete(key);
  }

  withdrawAll(): void {
    for (const key of this.#posted.keys()) this.withdraw(key);
  }
}
