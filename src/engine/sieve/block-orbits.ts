// A group of the sieve strikes most of its own candidates if some moves never leave it. So groups are made of
// the orbits of the blocks under those moves. The six half turns give the square cosets 620 orbits, of at
// most 5,208 blocks.

import { type BlockLinks, NONE } from "./block-links.js";

/** The parities of moves are found as the bits of an integer. Moves that lie this far apart share a bit. */
const MASK_BITS = 31;

/** These are the orbits of the blocks under some of the moves. With no moves, each block is an orbit. */
export class BlockOrbits {
  /** This gives each block's orbit, or NONE if the starts do not lead to it. */
  readonly orbitOf: Int32Array;
  readonly count: number;
  readonly largest: number;
  /** These are the blocks, orbit by orbit. `starts` says where each orbit begins among them. */
  private readonly members: Int32Array;
  private readonly starts: number[] = [0];

  constructor(
    readonly links: BlockLinks,
    readonly closedMoves: readonly number[],
  ) {
    // Under a symmetry, the move that leads back may have another number, so orbits are joined and not
    // walked.
    const leaders = new Int32Array(links.length).map((_, block) => block);
    const leaderOf = (member: number): number => {
      let block = member;
      for (; leaders[block] !== block; block = leaders[block]) leaders[block] = leaders[leaders[block]];
      return block;
    };
    for (const block of links.blocks) {
      for (const move of closedMoves) {
        const neighbour = links.neighbourOf(block, move);
        if (neighbour !== NONE) leaders[leaderOf(neighbour)] = leaderOf(block);
      }
    }

    this.orbitOf = new Int32Array(links.length).fill(NONE);
    const sizes: number[] = [];
    for (const block of links.blocks) {
      const leader = leaderOf(block);
      if (this.orbitOf[leader] === NONE) this.orbitOf[leader] = sizes.push(0) - 1;
      this.orbitOf[block] = this.orbitOf[leader];
      sizes[this.orbitOf[block]]++;
    }
    this.count = sizes.length;
    this.largest = sizes.reduce((a, b) => Math.max(a, b));
    for (const size of sizes) this.starts.push(this.starts[this.starts.length - 1] + size);
    this.members = new Int32Array(links.blocks.length);
    for (const block of links.blocks) {
      const orbit = this.orbitOf[block];
      this.members[this.starts[orbit] + --sizes[orbit]] = block;
    }
  }

  sizeOf(orbit: number): number {
    return this.starts[orbit + 1] - this.starts[orbit];
  }

  blocksOf(orbit: number): Int32Array {
    return this.members.subarray(this.starts[orbit], this.starts[orbit + 1]);
  }

  /**
   * Puts each orbit on one of two sides, so that every move out of an orbit changes sides. Returns null if
   * that cannot be done.
   */
  findSides(): Int8Array | null {
    const { links, orbitOf } = this;
    const sides = new Int8Array(this.count).fill(NONE);
    let isPossible = true;
    for (const block of links.blocks) {
      const orbit = orbitOf[block];
      if (sides[orbit] === NONE) sides[orbit] = 0;
      links.forEachNeighbour(block, (neighbour) => {
        const other = orbitOf[neighbour];
        if (sides[other] === NONE) sides[other] = 1 - sides[orbit];
        else if (other !== orbit && sides[other] === sides[orbit]) isPossible = false;
      });
    }
    return isPossible ? sides : null;
  }
}

/**
 * Finds the ways to call some moves odd so that every cycle of blocks has an even number of them, as quarter
 * turns are on the cube. Each way is given by its even moves. This is linear algebra over GF(2): each cycle
 * is an equation on the moves' bits.
 */
function evenMovesOfEachParity(links: BlockLinks): number[][] {
  const bitOf = (move: number): number => 1 << (move % MASK_BITS);
  const pathMasks = new Int32Array(links.length).fill(NONE);
  // Each equation is kept at its highest bit, and no other equation has that bit.
  const equations = new Int32Array(MASK_BITS);
  const addEquation = (cycle: number): void => {
    let mask = cycle;
    for (let rest = cycle; rest !== 0; rest &= rest - 1) mask ^= equations[31 - Math.clz32(rest & -rest)];
    if (mask === 0) return;
    const highest = 31 - Math.clz32(mask);
    for (let bit = 0; bit < MASK_BITS; bit++) if ((equations[bit] >> highest) & 1) equations[bit] ^= mask;
    equations[highest] = mask;
  };
  for (const block of links.blocks) {
    if (pathMasks[block] === NONE) pathMasks[block] = 0;
    links.forEachNeighbour(block, (neighbour, move) => {
      const mask = pathMasks[block] ^ bitOf(move);
      if (pathMasks[neighbour] === NONE) pathMasks[neighbour] = mask;
      else addEquation(mask ^ pathMasks[neighbour]);
    });
  }

  const moves = Array.from({ length: links.moveCount }, (_, move) => move);
  const freeBits = moves.filter((bit) => bit < MASK_BITS && equations[bit] === 0);
  return freeBits.map((free) =>
    moves.filter((move) => move % MASK_BITS !== free && ((equations[move % MASK_BITS] >> free) & 1) === 0),
  );
}

/**
 * An orbit finder looks for moves whose orbits are small enough to hold. It remembers its work, since a
 * planner asks for many sizes.
 */
export class OrbitFinder {
  private readonly orbits = new Map<string, BlockOrbits>();
  private readonly largest = new Map<string, number>();
  private parities?: number[][];

  constructor(readonly links: BlockLinks) {}

  under(closedMoves: readonly number[]): BlockOrbits {
    const found = this.orbits.get(String(closedMoves)) ?? new BlockOrbits(this.links, closedMoves);
    this.orbits.set(String(closedMoves), found);
    return found;
  }

  /**
   * Returns orbits of at most `mostBlocks` blocks. It first tries the even moves of each parity, since they
   * give two sides. Failing those, it adds moves one by one.
   */
  within(mostBlocks: number): BlockOrbits {
    const { links } = this;
    this.parities ??= evenMovesOfEachParity(links).sort((a, b) => b.length - a.length);
    const even = this.parities.find((moves) => moves.length > 0 && this.under(moves).largest <= mostBlocks);
    if (even) return this.under(even);
    // Each try walks all the blocks, so sizes are rounded down to a few, whose tries are then known.
    const roundedSize = 4 ** Math.floor(Math.log2(mostBlocks) / 2);
    let closed: number[] = [];
    for (let move = 0; move < links.moveCount; move++) {
      if (this.largestUnder([...closed, move]) <= roundedSize) closed = [...closed, move];
    }
    return this.under(closed);
  }

  /** Most sets of moves that are tried are never used, so only the size of their largest orbit is kept. */
  private largestUnder(moves: readonly number[]): number {
    const size = this.largest.get(String(moves)) ?? new BlockOrbits(this.links, moves).largest;
    this.largest.set(String(moves), size);
    return size;
  }
}
