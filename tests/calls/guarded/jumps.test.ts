import assert from "node:assert/strict";
import { callback, dlopen, errno, explain } from "../../../mod.ts";
import { threadArena } from "../../../src/memory/arena.ts";
import { coldAndHot, isMac, isWindows, noGuard, runScript, testOnce, testUnless } from "../../support/runtime.ts";
import { jumpsPath, throwsPath } from "./libraries.ts";
import { HANDLER, JUMPS } from "./tables.ts";

const test = (name, body) => testUnless(noGuard, name, body);
const c = noGuard || dlopen(jumpsPath(), JUMPS, { guarded: true }).symbols;
const arenaState = () => [threadArena().top, threadArena().heldCount];
const script = (...args) =>
  runScript(new URL("script.ts", import.meta.url), { args: [jumpsPath(), throwsPath(), ...args] });

/** A body that fails with `code`, and notes how far it got. */
function failing(log, code, name = "") {
  return () => {
    try {
      c.fail(code, "a string in the arena".repeat(20));
      log.push("after the call");
    } finally {
      log.push(`finally${name}`);
    }
  };
}

test("a guarded call that does not fail is like any other", async () => {
  assert.deepEqual([c.add(1, 2), c.apply((x) => x + 1, 1), c.set_errno(7), errno()], [3, 2, 7, 7]);
  assert.deepEqual([await c.add.async(1, 2), (await c.set_errno.async(9)).errno], [3, 9]);
  assert.throws(() => c.apply(() => assert.fail("in the callback"), 1), /in the callback/);
  assert.equal(explain({ guarded: true }).reason, "it is guarded");
  assert.throws(() => explain({ guarded: 1 }), /option "guarded" must be a boolean/);
});

test("a longjmp reaches its setjmp, and the callback unwinds, cold and hot", () => {
  const before = arenaState();
  const check = () => {
    const log = [];
    assert.deepEqual([c.protect(failing(log, 7), 0), log, arenaState()], [-7, ["finally"], before]);
  };
  using quick = callback(JUMPS.use_stack, (x) => (x % 50 === 0 ? c.fail(1, "") : x));
  coldAndHot((count) => assert.equal(c.protect(quick, count), count % 50 === 0 ? -1 : count), check);
});

test("it crosses nested callbacks, of guarded calls and of plain ones, innermost first", () => {
  for (const apply of [c.apply, c.plain_apply]) {
    const log = [];
    const around = (name, inner) => () => {
      try {
        return apply(inner, 0) + log.push("after the call");
      } finally {
        log.push(name);
      }
    };
    assert.equal(c.protect(around("outer", around("middle", failing(log, 3))), 0), -3);
    assert.deepEqual(log, ["finally", "middle", "outer"]);
  }
});

test("an inner setjmp takes the jump, and the callback around it goes on", () => {
  const log = [];
  assert.equal(
    c.protect(() => c.protect(failing(log, 2), 0) * 10, 0),
    -20,
  );
  assert.equal(
    c.protect(() => c.fail(-c.protect(failing(log, 2), 0) + 1, ""), 0),
    -3,
  );
});

test("the callback has unwound before the next one runs, however deep C has gone since", () => {
  const log = [];
  assert.equal(
    c.protect_then_apply(failing(log, 4), (code) => (log.length === 1 ? c.add(code, 10) : 0)),
    6,
  );
});

test("JavaScript that catches the unwinding cannot carry on in C, and its result is dropped", () => {
  const log = [];
  function stubborn(result) {
    for (let attempts = 0; attempts < 3; attempts++) {
      try {
        c.fail(5 + attempts, "");
      } catch (error) {
        log.push(error.name, c.plain_add(attempts, 1));
      }
    }
    return result;
  }
  assert.deepEqual([c.protect(() => stubborn(99), 0), c.protect(() => stubborn("no int"), 0)], [-5, -5]);
  assert.deepEqual(log.slice(0, 6), ["LongJump", 1, "LongJump", 2, "LongJump", 3]);
  // C aborts if the result is written to where its caller was.
  assert.equal(
    c.protect_big_then_apply(
      () => stubborn({ words: Array(8).fill(1) }),
      (code) => code,
    ),
    -5,
  );
});

test("another error during the unwinding is thrown from the outer call, and disposals do not count as one", () => {
  function disposing() {
    using _ = { [Symbol.dispose]: () => c.add(1, 1) };
    c.fail(1, "");
  }
  assert.equal(c.protect(disposing, 0), -1);
  const rethrowing = () => assert.throws(() => c.fail(1, ""), /longjmp/) ?? assert.fail("of its own");
  assert.throws(() => c.protect(rethrowing, 0), /of its own/);
  assert.equal(c.add(2, 2), 4);
});

test("a noReturn callback that throws abandons C, and the guarded call throws its error", async () => {
  const before = [c.times_resumed(), ...arenaState()];
  using handler = callback(HANDLER, (message) => assert.fail(message), { noReturn: true });
  assert.throws(() => c.report(handler, "bad file"), /bad file/);
  assert.equal(
    c.apply(() => assert.throws(() => c.report(handler, "inner"), /inner/) ?? 5, 0),
    5,
  );
  await assert.rejects(c.report.async(handler, "on a thread"), /on a thread/);
  using jumping = callback(HANDLER, () => c.fail(8, ""), { noReturn: true });
  assert.equal(
    c.protect(() => c.report(jumping, ""), 0),
    -8,
  );
  assert.deepEqual([c.times_resumed(), ...arenaState()], before);
});

test("a noReturn callback that returns is an error, and C still does not resume", () => {
  const before = c.times_resumed();
  using handler = callback(HANDLER, function lazy() {}, { noReturn: true });
  assert.throws(() => c.report(handler, ""), /callback\(lazy\) is noReturn, so it must throw, but it returned/);
  assert.equal(c.times_resumed(), before);
});

testOnce(
  "with no guarded call beneath a noReturn callback, a line and the error say so",
  () => {
    const { stdout, stderr } = script("unguarded");
    assert.match(
      stderr,
      /^eightbyte: callback\(refuse\) is noReturn, but the call that led to it is not guarded, so C goes on. bad\n$/,
    );
    assert.match(stdout, /is not guarded, so C goes on, because bad/);
  },
  noGuard,
);

test("recursion that is too deep is a RangeError", () => {
  const deeper = (depth) => c.apply(deeper, depth + 1);
  assert.throws(() => deeper(0), RangeError);
  assert.equal(
    c.protect(() => c.fail(1, ""), 0),
    -1,
  );
});

test("each level has 8 MiB of stack", () => {
  assert.equal(c.apply(c.use_stack.pointer, 7000) + c.apply((size) => c.use_stack(size), 7000), 14_000);
});

testOnce(
  "C that overflows its stack stops at a guard page",
  // macOS sends SIGBUS for a protected page, which a runtime's own handler may turn into another signal.
  () => assert.match(script("overflow").signal, isMac ? /^SIG(BUS|SEGV|ILL|TRAP|ABRT)$/ : /^SIGSEGV$/),
  isWindows && "Windows has no signals",
);

testOnce(
  "every kind of error works in Workers, under forced collections, and their stacks are given back",
  () => {
    const { stdout, stderr } = script("workers");
    assert.equal(stdout + stderr, "freed freed freed freed\n");
  },
  noGuard,
);
