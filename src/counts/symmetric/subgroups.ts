// A position has a symmetry just if it commutes with it. So the positions that have a group of symmetries are
// a subgroup, the centralizer of that group in the cube group. This file finds its generators in two steps.
// The first gives all arrangements of the pieces that commute with the group, and the second keeps those that
// moves can make.

import { sum } from "../../base/arithmetic.js";
import { arrange, CORNERS, EDGES, orientationsOf, piecesOf, SOLVED, SYMMETRIES } from "../../cube/index.js";
import {
  conjugate,
  identity,
  intertwine,
  invert,
  multiply,
  orderOf,
  type Permutation,
  parity,
  StabilizerChain,
} from "../../group/index.js";
import type { KeyedSubgroup } from "../subgroup-search/index.js";
import { generatedBy, type SymmetryGroup } from "./types.js";

/**
 * This permutation turns every piece in place. A permutation of the facelets moves whole pieces just if it
 * commutes with this.
 */
export const TURN_ALL: Permutation = multiply(
  ...([EDGES, CORNERS].map((orbit) =>
    arrange(
      orbit,
      identity(orbit.names.length),
      orbit.names.map(() => 1),
    ),
  ) as [Permutation, Permutation]),
);

export const DEFECTS = 12;

/**
 * The defect of an arrangement is its net twist, its net flip and its parity, as one number. Moves can make
 * it just if that is 0.
 */
export function defectOf(position: Permutation): number {
  const [flip, twist] = [EDGES, CORNERS].map(
    (orbit) => sum(orientationsOf(position, orbit), (turn) => turn) % orbit.orientations,
  );
  return 4 * twist + 2 * flip + (parity(piecesOf(position, EDGES)) ^ parity(piecesOf(position, CORNERS)));
}

/**
 * Returns generators for the permutations that commute with all the actions. Each maps one orbit of the
 * actions to itself, or exchanges it with another that is acted on alike.
 */
function commutingWith(actions: readonly Permutation[]): Permutation[] {
  const isSeen = SOLVED.map(() => false);
  return SOLVED.flatMap((from) =>
    isSeen[from]
      ? []
      : SOLVED.flatMap((to) => {
          const map = intertwine(actions, actions, from, to);
          if (!map) return [];
          const permutation = [...SOLVED];
          for (const [point, image] of map) {
            isSeen[point] = true;
            permutation[point] = image;
            if (!map.has(to)) permutation[image] = point;
          }
          return [permutation];
        }),
  );
}

/**
 * Returns generators for the positions that have a group of symmetries. Among all arrangements that have it,
 * those of one defect are a coset of the possible ones, so Schreier's lemma applies. A generator is kept only
 * if it adds something.
 */
export function generatorsOf(group: SymmetryGroup): Permutation[] {
  const all = commutingWith([TURN_ALL, ...group.map((symmetry) => SYMMETRIES[symmetry])]);
  const transversal = new Map([[0, SOLVED]]);
  const chain = new StabilizerChain([]);
  const generators: Permutation[] = [];
  for (const representative of transversal.values()) {
    for (const generator of all) {
      const product = multiply(representative, generator);
      const known = transversal.get(defectOf(product));
      if (!known) transversal.set(defectOf(product), product);
      else if (chain.add(multiply(product, invert(known)))) generators.push(multiply(product, invert(known)));
    }
  }
  return generators;
}

export function orderOfSubgroup(group: SymmetryGroup): bigint {
  return new StabilizerChain(generatorsOf(group)).order;
}

function keySymmetryOf(group: SymmetryGroup): number {
  return group.reduce((best, next) => (orderOf(SYMMETRIES[next]) > orderOf(SYMMETRIES[best]) ? next : best));
}

/**
 * Returns the group that the key's symmetry generates. Unless that is the whole group, more positions have
 * it, and so some cosets share a key.
 */
export function keyGroupOf(group: SymmetryGroup): SymmetryGroup {
  return generatedBy([keySymmetryOf(group)]);
}

/**
 * Returns the subgroup of the positions that have a group of symmetries. Let a' be the image of a under one
 * symmetry of the greatest order. The key of the coset of a is a⁻¹a'. A member z has z' = z, so za has the
 * same key. A move m makes the key m⁻¹(a⁻¹a')m'.
 */
export function subgroupWith(group: SymmetryGroup): KeyedSubgroup {
  const by = SYMMETRIES[keySymmetryOf(group)];
  return {
    generators: generatorsOf(group),
    key: SOLVED,
    factorsOf: (move) => [invert(move), conjugate(move, by)],
  };
}
