// This ranks the states of any group, however many of its pieces are identical. It is a stabilizer chain whose base
// is not single pieces but parts: the slots of all the pieces of one kind, or their twists. The first digit says which
// value the first part has, among those that the moves can give it. A listed element brings that part home. The elements
// that keep it there give the second part its values, and so on. Every rank is thus a state.
//
// The price is a list of every value of each part. Six identical pieces among 18 have at most 18,564. If the
// lists are too long, each part is cut by the sets of slots that the elements so far keep apart.

import { sum } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import {
  invert,
  keyOf,
  multiply,
  type Permutation,
  StabilizerChain,
  unlessTooMuch,
  WorkLimit,
} from "../../../src/group/index.js";
import { type Core, changesOrbit, conditionsOf, generatingCases, slotsOf, unreachable } from "../index.js";
import { kindClassesByOrbits } from "../indexed/index.js";
import { listValues, type PartKey, setsKeptApart, stabilizerOf } from "../listed-part.js";
import { MAX_KEPT_BYTES } from "../piece-chain.js";
import { PartBatch } from "./part-batch.js";
import type { Ranking } from "./ranking.js";
import { MAX_ORBIT_STICKERS, Stickers } from "./stickers.js";

/** The lists may take this many steps to make, which is about ten seconds. */
const MOST_STEPS = 3e9;
const MOST_TABLE_BYTES = 32 * MiB;
/** To rank a plain state needs a map, in which each value takes about this much. */
const HEAP_BYTES_PER_VALUE = 80;

/** A part is the set of the stickers of an orbit that have one of some consecutive colours. */
interface Part {
  readonly orbit: number;
  readonly firstColour: number;
  readonly colours: number;
  /** A part that has been cut has only the stickers of these slots. */
  readonly slots?: readonly number[];
}

/** The cache stores the levels of a chain under these names. */
export interface PartLevel extends Part {
  /** For each digit, this has the element that gives the part that value (see `Stickers.shufflesOf`). */
  readonly shuffles: Uint8Array;
  /**
   * This is true if the digits through this one settle the same digits of every image of the state. They can then serve as
   * a lead, which is listed only if no symmetry makes it less.
   */
  readonly endsLead: boolean;
}

/**
 * Lists the parts, in sets that the symmetries keep together. The rarest kinds come first, since their lists are short,
 * and they shorten the others. But an orbit that no symmetry changes comes last, since it would only lengthen the leads.
 */
function partsInSets(core: Core): Part[][] {
  const { orbits, symmetries } = core;
  const classes = kindClassesByOrbits(core)
    .flat()
    .map(({ members }) => {
      const kinds = members.map(({ orbit, kind }) => ({ orbit, ...orbits[orbit].kinds[kind] }));
      const isFixed = !changesOrbit(symmetries, orbits[kinds[0].orbit]);
      return { kinds, isFixed };
    })
    .sort((a, b) => Number(a.isFixed) - Number(b.isFixed) || a.kinds[0].count - b.kinds[0].count);
  return classes.flatMap(({ kinds }) => [
    kinds.map(({ orbit, first, modulus }) => ({ orbit, firstColour: first, colours: modulus })),
    kinds.flatMap(({ orbit, first, modulus }) =>
      modulus > 1 ? { orbit, firstColour: first, colours: 1 } : [],
    ),
  ]);
}

function keyOfPart(stickers: Stickers, part: Part): PartKey {
  const { firstColour, colours } = part;
  const watched = stickers.within(part);
  return (state) =>
    keyOf(
      watched.filter((sticker) => state[sticker] >= firstColour && state[sticker] < firstColour + colours),
    );
}

function listLevels(core: Core, cutsParts: boolean, limit: WorkLimit): PartLevel[] {
  const stickers = new Stickers(core);
  const start = stickers.of(core.starts[0]);
  let generators: readonly Permutation[] = generatingCases(core).map(({ permutation }) => permutation);
  let { order } = new StabilizerChain(generators, [], limit);
  const levels: PartLevel[] = [];
  for (const parts of partsInSets(core)) {
    const found: PartLevel[] = [];
    const cut = (part: Part): Part[] =>
      setsKeptApart(slotsOf(core.orbits[part.orbit]), generators, stickers.facelets).map((slots) => ({
        ...part,
        slots,
      }));
    for (const part of cutsParts ? parts.flatMap(cut) : parts) {
      const walk = {
        start,
        faceletCount: start.length,
        keyOf: keyOfPart(stickers, part),
        follow: (state: readonly number[]) =>
          generators.map((permutation) => ({ state: multiply(state, permutation), permutation })),
      };
      // The values of one part are garbage before the next is listed.
      const values = listValues(walk, limit.share(1));
      if (values.size === 1) continue;
      order /= BigInt(values.size);
      generators = stabilizerOf(walk, values, order, limit.share(1));
      const shuffles = stickers.shufflesOf(Array.from(values.values(), ({ permutation }) => permutation));
      found.push({ ...part, shuffles, endsLead: false });
    }
    levels.push(...found.map((level, place) => ({ ...level, endsLead: place === found.length - 1 })));
  }
  return levels;
}

export function radicesOf(core: Core, levels: readonly PartLevel[]): number[] {
  const { stateBytes } = new Stickers(core);
  return levels.map(({ shuffles }) => shuffles.length / stateBytes);
}

/**
 * Returns null if the core has rules, if its lists are too long, or if its first start does not reach all its `states`.
 * Those are null if that was tested before.
 */
export function tabulateParts(
  core: Core,
  cutsParts: boolean,
  states: number | null,
  limit: WorkLimit,
): PartLevel[] | null {
  const fits = core.orbits.every(({ pieces, orientations }) => pieces * orientations <= MAX_ORBIT_STICKERS);
  if (!fits || conditionsOf(core).length > 0) return null;
  const levels = unlessTooMuch(() =>
    listLevels(core, cutsParts, new WorkLimit(MOST_STEPS, MAX_KEPT_BYTES / 8, limit)),
  );
  // If it was the caller's limit that ran out, the caller may try again with more.
  limit.expect(0);
  if (!levels?.length || sum(levels, ({ shuffles }) => shuffles.length) > MOST_TABLE_BYTES) return null;
  const size = radicesOf(core, levels).reduce((product, radix) => product * radix);
  return Number.isSafeInteger(size) && size === (states ?? size) ? levels : null;
}

export function rankByParts(core: Core, levels: readonly PartLevel[]): Ranking {
  const stickers = new Stickers(core);
  const start = stickers.of(core.starts[0]);
  const radices = radicesOf(core, levels);
  const keys = levels.map((level) => keyOfPart(stickers, level));
  const elementOf = (level: number, digit: number): Permutation =>
    stickers.permutationAt(levels[level].shuffles, digit);
  const digitsByKey: Map<string, number>[] = [];
  const digitOf = (level: number, colours: readonly number[]): number | undefined => {
    digitsByKey[level] ??= new Map(
      Array.from({ length: radices[level] }, (_, digit) => [
        keys[level](multiply(start, elementOf(level, digit))),
        digit,
      ]),
    );
    return digitsByKey[level].get(keys[level](colours));
  };
  const tableBytes = sum(levels, ({ shuffles }) => shuffles.length);
  return {
    size: radices.reduce((product, radix) => product * radix),
    nanoseconds: PartBatch.nanoseconds(core, levels),
    workspaceBytes: PartBatch.workspaceBytes(core, levels),
    heapBytes: 2 * tableBytes + HEAP_BYTES_PER_VALUE * sum(radices, (radix) => radix),
    meaning: levels.map(({ shuffles }) => shuffles),
    rank(state) {
      let colours: readonly number[] = stickers.of(state);
      let rank = 0;
      for (const [level, radix] of radices.entries()) {
        const digit = digitOf(level, colours);
        if (digit === undefined) throw unreachable();
        rank = rank * radix + digit;
        colours = multiply(colours, invert(elementOf(level, digit)));
      }
      if (keyOf(colours) !== keyOf(start)) throw unreachable();
      return rank;
    },
    unrank(rank) {
      let colours: readonly number[] = start;
      for (let level = radices.length - 1, rest = rank; level >= 0; level--) {
        colours = multiply(colours, elementOf(level, rest % radices[level]));
        rest = Math.floor(rest / radices[level]);
      }
      return stickers.stateOf(colours);
    },
    createBatch: (workspace) => new PartBatch(core, levels, workspace),
  };
}
