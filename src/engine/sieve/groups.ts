import type { BlockOrbits } from "./block-orbits.js";

export interface Group {
  /** These are in increasing order. */
  readonly blocks: number[];
  /** This counts those blocks and their neighbours, each of which costs a pull. */
  readonly ringSize: number;
}

/** Orbits are ranked by the share of their links that lead into the ring, in this many steps. */
const RANKS = 64;

/**
 * This is a priority queue of orbits. An orbit is entered again when its rank rises, so a caller skips those
 * that it has taken.
 */
class RankedOrbits {
  private readonly ranks: number[][] = Array.from({ length: RANKS + 1 }, () => []);

  add(orbit: number, rank: number): void {
    this.ranks[rank].push(orbit);
  }

  takeBest(isWanted: (orbit: number) => boolean): number | undefined {
    for (let rank = RANKS; rank >= 0; rank--) {
      const orbits = this.ranks[rank];
      for (let orbit = orbits.pop(); orbit !== undefined; orbit = orbits.pop())
        if (isWanted(orbit)) return orbit;
    }
    return undefined;
  }
}

/**
 * Shares out orbits among groups of at most `mostBlocks` blocks, or of one larger orbit. A group's cost is
 * the size of its ring, so it grows by the orbit with the most neighbours that are in the ring already.
 */
export function formGroups(orbits: BlockOrbits, wanted: readonly number[], mostBlocks: number): Group[] {
  const { links, orbitOf } = orbits;
  const isLeft = new Uint8Array(orbits.count);
  for (const orbit of wanted) isLeft[orbit] = 1;
  // Each mark is the number of the group that made it, counting from 1, so that nothing is cleared between
  // groups.
  const ringMarks = new Int32Array(links.length);
  const orbitMarks = new Int32Array(orbits.count);
  const linksIntoRing = new Int32Array(orbits.count);
  const seeds = wanted.toSorted((a, b) => orbits.sizeOf(b) - orbits.sizeOf(a));
  const groups: Group[] = [];

  for (let firstLeft = 0; firstLeft < seeds.length; firstLeft++) {
    if (!isLeft[seeds[firstLeft]]) continue;
    const mark = groups.length + 1;
    const ranked = new RankedOrbits();
    const blocks: number[] = [];
    let ringSize = 0;
    const rankOf = (orbit: number): number =>
      Math.min(RANKS, Math.ceil((RANKS * linksIntoRing[orbit]) / (orbits.sizeOf(orbit) * links.moveCount)));
    const raise = (block: number): void => {
      const orbit = orbitOf[block];
      if (!isLeft[orbit]) return;
      if (orbitMarks[orbit] !== mark) linksIntoRing[orbit] = 0;
      orbitMarks[orbit] = mark;
      const before = rankOf(orbit);
      linksIntoRing[orbit]++;
      if (rankOf(orbit) > before) ranked.add(orbit, rankOf(orbit));
    };
    const addToRing = (block: number): void => {
      if (ringMarks[block] === mark) return;
      ringMarks[block] = mark;
      ringSize++;
      links.forEachNeighbour(block, raise);
    };
    const fits = (orbit: number): boolean =>
      !!isLeft[orbit] && blocks.length + orbits.sizeOf(orbit) <= mostBlocks;
    let nextSeed = firstLeft;
    const takeSeed = (): number | undefined => {
      while (nextSeed < seeds.length && !fits(seeds[nextSeed])) nextSeed++;
      return seeds[nextSeed];
    };

    let orbit: number | undefined = seeds[firstLeft];
    while (orbit !== undefined) {
      isLeft[orbit] = 0;
      for (const block of orbits.blocksOf(orbit)) {
        blocks.push(block);
        addToRing(block);
        links.forEachNeighbour(block, addToRing);
      }
      orbit = blocks.length < mostBlocks ? (ranked.takeBest(fits) ?? takeSeed()) : undefined;
    }
    groups.push({ blocks: blocks.sort((a, b) => a - b), ringSize });
  }
  return groups;
}
