/*
 * Decides when memory of ours lets go. Whatever JavaScript writes to, or C is given, is kept here with all that it
 * leads to. Now and then a sweep reads every word of all that, to learn what leads where. docs/internals.md has the reasons.
 */
import { shared } from "../system/shared.ts";
import { AddressIndex } from "./address-index.ts";
import { afterCollection } from "./collections.ts";
import { type Holdings, NONE, reach, type Target, weightOf } from "./holdings.ts";
import { Limbo } from "./limbo.ts";
import { markCycles } from "./owners.ts";

/** A sweep waits for this many new bytes, and for a quarter of what the last one covered, which keeps time linear. */
const LEAST_GROWTH = 1 << 20;
const COVERED_PER_GROWTH = 4;
/** Sweeps after a collection take at most a twentieth of the time, reckoned over this many milliseconds. */
const REST_PER_SWEEP = 20;
const REST_IN_ADVANCE = 10_000;

/** What JavaScript used at one depth of callbacks, in this period and before it. */
interface Level {
  recent: Target[];
  earlier: Target[];
  /** Whether a call from this depth was waiting for a callback at the last sweep. */
  wasWaiting: boolean;
}

const now = { period: 1, growth: 0, allowedGrowth: LEAST_GROWTH, restUntil: Number.NEGATIVE_INFINITY, isEmpty: true };
const levels: Level[] = [];
/** What the last sweep kept for other reasons. */
let spared: Target[] = [];
/** Memory that C may change at any moment, and how many of these an async call is at work on. */
const loans = new Set<{ readonly root: Holdings }>();
let runningLoans = 0;
const [unlinkedByC, replacedByScript] = [new Limbo(), new Limbo()];

const isCallRunning = (): boolean => shared.callbackDepth > 0 || runningLoans > 0;

/** All that is kept here, by address, less what is `unindexed`. Most periods need it only for their sweep. */
let known: { readonly index: AddressIndex<Target>; readonly members: Set<Target> } | undefined;
const unindexed: Target[] = [];

function allKnown(): NonNullable<typeof known> {
  if (known && unindexed.length === 0) return known;
  const roots = known
    ? unindexed.splice(0)
    : [...spared, ...levels.flatMap(({ recent, earlier }) => [...recent, ...earlier])];
  known ??= { index: new AddressIndex(), members: new Set() };
  for (const target of reach(roots, known.members)) if (!target.isGone) known.index.add(target.widened());
  return known;
}

/** A call that waits for a callback keeps what it was given, however many periods that takes. */
function endPeriod(level: Level, depth: number): void {
  const { recent, earlier, wasWaiting } = level;
  level.wasWaiting = depth < shared.callbackDepth;
  if (level.wasWaiting && recent.length === 0) return;
  level.earlier = level.wasWaiting && !wasWaiting ? [...earlier, ...recent] : recent;
  level.recent = [];
  earlier.length = 0;
}

function keptForC(): Target[] {
  const lent = [...loans].map(({ root }) => root);
  const given = levels.slice(0, shared.callbackDepth).flatMap(({ earlier }) => earlier);
  const stillLinked = (): Set<Target> => new Set(reach([...lent, ...given]));
  // A library's own thread may be at work on what is pinned.
  const unlinked = isCallRunning() || loans.size > 0 ? unlinkedByC.settle(stillLinked) : unlinkedByC.empty();
  return [...lent, ...unlinked, ...(isCallRunning() ? replacedByScript.settle(stillLinked) : replacedByScript.empty())];
}

function sweep(): void {
  const { index, members } = allKnown();
  const covered = weightOf(members);
  for (const target of members) {
    if (target.holdings === target) target.holdings.rescan(index, (dropped) => unlinkedByC.add(dropped));
  }
  markCycles(members);
  // JavaScriptCore takes any word on the stack for a pointer, and one to these would keep all that was swept.
  spared.length = 0;
  members.clear();
  index.clear();
  levels.forEach(endPeriod);
  [spared, known] = [keptForC(), undefined];
  now.period++;
  now.growth = 0;
  now.allowedGrowth = Math.max(LEAST_GROWTH, covered / COVERED_PER_GROWTH);
  now.isEmpty = spared.length === 0 && levels.every(({ earlier }) => earlier.length === 0);
  if (!now.isEmpty) sweepAfterCollection();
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

const isKept = (target: Target): boolean => target.period === now.period && target.depth <= shared.callbackDepth;

/** Keeps a target, and what it leads to, until the second sweep from now. */
export function keep(target: Target): void {
  if (isKept(target)) return;
  const depth = shared.callbackDepth;
  target.period = now.period;
  target.depth = depth;
  while (levels.length <= depth) levels.push({ recent: [], earlier: [], wasWaiting: false });
  levels[depth].recent.push(target);
  if (known) unindexed.push(target);
  now.isEmpty = false;
  sweepAfterCollection();
}

function sweepIfDue(): void {
  if (now.growth >= now.allowedGrowth) sweep();
}

/** To be called before C gets an address in memory of ours, as C may then rearrange all that it leads to. */
export function expose(holdings: Holdings): void {
  if (isKept(holdings)) return;
  sweepIfDue();
  keep(holdings);
}

/** Exposes it until the returned function is called. With `isRunning`, C is at work on it all that time. */
export function lend(root: Holdings, isRunning: boolean): () => void {
  const loan = { root };
  keep(root);
  loans.add(loan);
  runningLoans += Number(isRunning);
  return () => {
    loans.delete(loan);
    runningLoans -= Number(isRunning);
  };
}

export function isAnythingKept(): boolean {
  return !now.isEmpty;
}

/** The targets that an address leads into, of those that were used lately. */
export function targetsOf(address: number): readonly Target[] {
  if (address === 0 || now.isEmpty) return NONE;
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
  const positions = holdings.overlapping(at, size);
  for (const position of positions) {
    const word = holdings.wordAt(position);
    for (const target of holdings.entriesAt(position)) {
      keep(target);
      if (!target.reaches(word)) unlinkedByC.add(target);
      else if (isCallRunning()) replacedByScript.add(target);
    }
  }
  write();
  for (const position of positions) {
    if (stored.has(position - at)) continue;
    // A bare address that was stored may be the old one, advanced.
    const word = holdings.wordAt(position);
    const isStillHeld = (target: Target): boolean =>
      target.isSized ? target.reaches(word) : word >= target.start && !target.isGone;
    holdings.enter(position, holdings.entriesAt(position).filter(isStillHeld));
  }
  for (const [offset, targets] of stored) {
    targets.forEach(keep);
    holdings.enter(at + offset, targets);
  }
}
