// Owned memory, and how a cycle that runs through it is kept from putting off its release for ever.
import type { Holdings, Target } from "./holdings.ts";
import type { Lease } from "./lease.ts";

/** Every object that leads into owned memory has its owner, so the last of them to go starts the release. */
export abstract class Owner {
  /** The addresses of what is owned. */
  abstract readonly start: number;
  abstract readonly end: number;
  abstract readonly lease: Lease;
  /** The owner of the whole, if this owns a part. */
  abstract readonly outer: object | undefined;

  /**
   * A waiting release holds its source, and so all that the source leads to. If that includes the owner, it must hold
   * `kept` instead: the same bytes, and nothing that leads back. Undefined undoes that.
   */
  abstract holdInstead(kept: object | undefined): void;
}

function holdingsBehind(holdings: Holdings): Holdings[] {
  const found: Holdings[] = [];
  holdings.forEachTarget((target) => target.holdings && found.push(target.holdings));
  return found;
}

/** The groups in which each allocation leads to every other, by Gabow's path-based search, without recursion. */
function stronglyConnected(roots: readonly Holdings[]): Set<Holdings>[] {
  const groups: Set<Holdings>[] = [];
  const open: Holdings[] = [];
  /** The place of each in `open`, or infinity once it has its group. */
  const places = new Map<Holdings, number>();
  const groupStarts: number[] = [];
  const path = [{ place: -1, untried: [...roots] }];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const next = step.untried.pop();
    const place = next && places.get(next);
    if (!next) {
      path.pop();
      if (groupStarts.at(-1) !== step.place) continue;
      groups.push(new Set(open.splice(groupStarts.pop() as number)));
      for (const member of groups[groups.length - 1]) places.set(member, Number.POSITIVE_INFINITY);
    } else if (place === undefined) {
      places.set(next, open.length);
      groupStarts.push(open.length);
      path.push({ place: open.push(next) - 1, untried: holdingsBehind(next) });
    } else {
      while (groupStarts[groupStarts.length - 1] > place) groupStarts.pop();
    }
  }
  return groups;
}

function tellOwners({ owner }: Target, kept: object | undefined): void {
  for (let each = owner; each instanceof Owner; each = each.outer) each.holdInstead(kept);
}

/** Tells the owners among `targets`, which include all that they lead to, whether they lie on a cycle. */
export function markCycles(targets: ReadonlySet<Target>): void {
  const owned: Holdings[] = [];
  for (const target of targets) {
    if (!target.holdings || !target.owner) continue;
    tellOwners(target, undefined);
    owned.push(target.holdings);
  }
  for (const group of stronglyConnected(owned)) {
    const kept: object[] = [];
    for (const member of group) {
      kept.push(member.view);
      member.forEachTarget((target) =>
        target.holdings && group.has(target.holdings) ? tellOwners(target, kept) : kept.push(target),
      );
    }
  }
}
