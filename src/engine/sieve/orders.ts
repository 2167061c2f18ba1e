// These are the orders in which the sieve can work. index.ts explains the method and its terms.

import type { SieveState } from "../../../checkpoints/index.js";
import type { BlockOrbits } from "./block-orbits.js";

/**
 * A recipe is all that decides what the sieve's passes compute. How they are cut into groups may change at
 * any time.
 */
export type SieveRecipe = Pick<SieveState, "order" | "storedDepth" | "wordLength" | "closedMoves">;

export interface Pass {
  readonly orbits: readonly number[];
  /** A pass that gathers counts the levels of its blocks, and lists their candidates. */
  readonly gathers: boolean;
  /**
   * It strikes no candidates, those of the blocks outside each group, or those of every block of the ring.
   */
  readonly strikes: "none" | "others" | "all";
}

/** Returns the radius of the outer balls. */
export function radiusOf({ storedDepth, wordLength }: SieveRecipe): number {
  return storedDepth + wordLength + 1;
}

/** The passes leave lists of the states that are deeper than this. */
export function farDepthOf(recipe: SieveRecipe): number {
  return radiusOf(recipe) + (recipe.order === "direct" ? 0 : 1);
}

export function passesOf(recipe: SieveRecipe, orbits: BlockOrbits): Pass[] {
  const all = Array.from({ length: orbits.count }, (_, orbit) => orbit);
  if (recipe.order === "direct") return [{ orbits: all, gathers: true, strikes: "none" }];
  if (recipe.order === "one-sided") {
    const parities = orbits.links.parities as Int8Array;
    const side = all.filter((orbit) => parities[orbits.blocksOf(orbit)[0]] === radiusOf(recipe) % 2);
    return [{ orbits: side, gathers: true, strikes: "none" }];
  }
  const sides = orbits.findSides();
  if (!sides) {
    return [
      { orbits: all, gathers: true, strikes: "none" },
      { orbits: all, gathers: false, strikes: "all" },
    ];
  }
  // The first side's balls are made twice: before the other side's candidates exist, and again to strike
  // them.
  const [first, second] = [0, 1].map((side) => all.filter((orbit) => sides[orbit] === side));
  const passes: Pass[] = [
    { orbits: first, gathers: true, strikes: "none" },
    { orbits: second, gathers: true, strikes: "others" },
    { orbits: first, gathers: false, strikes: "others" },
  ];
  return second.length > 0 ? passes : passes.slice(0, 1);
}
