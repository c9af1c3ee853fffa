/*
 * Decides when memory of ours lets go. Whatever JavaScript writes to, or C is given, is kept here with all that it
 * leads to. Now and then a sweep reads every word of all that, to learn what leads where. docs/internals.md has the reasons.
 */
import { shared } from "../system/shared.ts";
import { AddressIndex } from "./address-index.ts";
import { afterCollection } from "./collections.ts";
import { type Holdings, NONE, type Target } from "./holdings.ts";
import { markCycles } from "./owners.ts";

/** A sweep waits for this many new bytes, and for a quarter of what the last one covered, which keeps time linear. */
const LEAST_GROWTH = 1 << 20;
const COVERED_PER_GROWTH = 4;
/** Sweeps after a collection take at most a twentieth of the time, reckoned over this many milliseconds. */
const REST_PER_SWEEP = 20;
const REST_IN_ADVANCE = 10_000;

/** Memory that C may be changing at any moment. */
interface Loan {
  readonly root: Holdings;
  /** What it led to at the first sweep. C may have any of these in a register as we scan. */
  kept: readonly Target[] | undefined;
}

const now = { period: 1, growth: 0, allowedGrowth: LEAST_GROWTH, restUntil: Number.NEGATIVE_INFINITY };
/** What was used in this period, and in the last. */
let recent: Target[] = [];
let earlier: Target[] = [];
/** What the last sweep kept for other reasons. */
let spared: Target[] = [];
const loans = new Set<Loan>();
/** For each call that is waiting for a callback, as `Loan.kept`. */
const waitingCalls: (readonly Target[])[] = [];

/** Adds to `found` the roots and all that they lead to, and gives those that are new. */
function reach(roots: Iterable<Target>, found = new Set<Target>()): Target[] {
  const added: Target[] = [];
  function visit(target: Target): void {
    if (found.size < found.add(target).size) added.push(target);
  }
  for (const root of roots) visit(root);
  for (const target of added) {
    const { holdings } = target;
    if (holdings === target) holdings.forEachTarget(visit);
    else if (holdings) visit(holdings);
  }
  return added;
}

let known: { readonly index: AddressIndex<Target>; readonly members: Set<Target>; recentCount: number } | undefined;

/** All that is kept here, by address. Most periods need it only for their sweep. */
function allKnown(): NonNullable<typeof known> {
  if (known?.recentCount === recent.length) return known;
  const roots = known ? recent.slice(known.recentCount) : [...recent, ...earlier, ...spared];
  known ??= { index: new AddressIndex(), members: new Set(), recentCount: 0 };
  for (const target of reach(roots, known.members)) if (!target.isGone) known.index.add(target);
  known.recentCount = recent.length;
  return known;
}

/** Before the scan, while the entries still show what C was given. */
function keptForC(): Target[] {
  waitingCalls.length = shared.callbackDepth;
  for (let depth = 0; depth < waitingCalls.length; depth++) {
    // JavaScript has run at that depth, so the call that waits there is a new one.
    const isAtDepth = (target: Target): boolean => target.depth === depth;
    if (recent.some(isAtDepth)) waitingCalls[depth] = reach([...recent, ...earlier].filter(isAtDepth));
  }
  const fresh = [...loans].filter(({ kept }) => !kept);
  const keptForFresh = reach(fresh.map(({ root }) => root));
  for (const loan of fresh) loan.kept = keptForFresh;
  const lists = new Set([...waitingCalls, ...[...loans].map(({ kept }) => kept)]);
  return [...[...loans].map(({ root }) => root), ...[...lists].flatMap((list) => list ?? [])];
}

function sweep(): void {
  const { index, members } = allKnown();
  const kept = keptForC();
  let covered = 0;
  for (const target of members) {
    covered += target.weight;
    if (target.holdings === target) target.holdings.rescan(index, (dropped) => kept.push(dropped));
  }
  markCycles(members);
  // JavaScriptCore takes any word on the stack for a pointer, and one to these would keep all that was swept.
  earlier.length = spared.length = 0;
  members.clear();
  index.clear();
  [earlier, recent, spared, known] = [recent, [], kept, undefined];
  now.period++;
  now.growth = 0;
  now.allowedGrowth = Math.max(LEAST_GROWTH, covered / COVERED_PER_GROWTH);
  if (earlier.length + spared.length > 0) sweepAfterCollection();
}

const sweepAfterCollection = afterCollection(() => {
  const started = performance.now();
  if (started < now.restUntil) {
    sweepAfterCollection();
    return;
  }
  sweep();
  now.restUntil = Math.max(now.restUntil, started - REST_IN_ADVANCE) + (performance.now() - started) * REST_PER_SWEEP;
});

/** Counts new memory towards the next sweep. */
export function countGrowth(bytes: number): void {
  now.growth += bytes;
}

/** Keeps a target, and what it leads to, until the second sweep from now. */
export function keep(target: Target): void {
  if (target.period === now.period) {
    target.depth = Math.min(target.depth, shared.callbackDepth);
    return;
  }
  target.period = now.period;
  target.depth = shared.callbackDepth;
  recent.push(target);
  sweepAfterCollection();
}

export function sweepIfDue(): void {
  if (now.growth >= now.allowedGrowth) sweep();
}

/** To be called before C gets an address in memory of ours, as C may then rearrange all that it leads to. */
export function expose(holdings: Holdings): void {
  if (holdings.period === now.period && holdings.depth <= shared.callbackDepth) return;
  sweepIfDue();
  keep(holdings);
}

/** Exposes it until the returned function is called. With `isRunning`, C is at work on it all that time. */
export function lend(root: Holdings, isRunning: boolean): () => void {
  const loan = { root, kept: isRunning ? undefined : [] };
  keep(root);
  loans.add(loan);
  return () => loans.delete(loan);
}

/** The targets that an address leads into, of those that were used lately. */
export function targetsOf(address: number): readonly Target[] {
  if (address === 0 || recent.length + earlier.length + spared.length === 0) return NONE;
  const { index } = allKnown();
  return index.mayHave(address) ? index.reaching(address) : NONE;
}

/** The targets of the pointer at a position, whoever put it there. */
export function targetsAt(holdings: Holdings, position: number): readonly Target[] {
  const word = holdings.wordAt(position);
  const entries = holdings.entriesAt(position);
  for (const target of entries) if (target.contains(word)) return entries;
  if (word === 0) return NONE;
  expose(holdings);
  const found = targetsOf(word);
  return entries.length === 0 ? found : [...found, ...entries.filter((each) => !each.isSized || each.reaches(word))];
}

/** The targets of the pointers in one value, by offset. */
export type Stored = ReadonlyMap<number, readonly Target[]>;

/** Runs `write`, which changes these bytes, and enters what it stored. */
export function overwrite(holdings: Holdings, at: number, size: number, stored: Stored, write: () => void): void {
  sweepIfDue();
  keep(holdings);
  write();
  for (const position of holdings.overlapping(at, size)) {
    const replaced = holdings.entriesAt(position);
    replaced.forEach(keep);
    if (stored.has(position - at)) continue;
    // A bare address that was stored may be the old one, advanced.
    const word = holdings.wordAt(position);
    const isStillHeld = (target: Target): boolean => (target.isSized ? target.reaches(word) : word >= target.start);
    holdings.enter(position, replaced.filter(isStillHeld));
  }
  for (const [offset, targets] of stored) {
    targets.forEach(keep);
    holdings.enter(at + offset, targets);
  }
}
