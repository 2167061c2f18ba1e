// The positions that have a group of symmetries are those that commute with it: its centralizer in the cube group.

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

/** It turns every piece in place. A permutation of the facelets moves whole pieces just if it commutes with this. */
export const TURN_ALL: Permutation = multiply(
  ...([EDGES, CORNERS].map((orbit) =>
    arrange(
      orbit,
      identity(orbit.names.length),
      orbit.names.map(() => 1),
    ),
  ) as [Permutation, Permutation]),
);

/** The flip, the twist and the parity by which an arrangement of the pieces is impossible, as one number. It is 0 if it is not. */
export function defectOf(position: Permutation): number {
  const [flip, twist] = [EDGES, CORNERS].map(
    (orbit) => sum(orientationsOf(position, orbit), (turn) => turn) % orbit.orientations,
  );
  return 4 * twist + 2 * flip + (parity(piecesOf(position, EDGES)) ^ parity(piecesOf(position, CORNERS)));
}

/** Each maps one orbit of the facelets to itself, or exchanges it with another that is acted on alike. */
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

/** Schreier's generators for the possible ones among all arrangements with the symmetries. Only those that add something are kept. */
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

/** The key tells apart the cosets of this group's subgroup, which is a larger one unless the group is cyclic. */
export function keyGroupOf(group: SymmetryGroup): SymmetryGroup {
  return generatedBy([keySymmetryOf(group)]);
}

/** The key of the coset of a is the inverse of a times its image under one symmetry of the greatest order. */
export function subgroupWith(group: SymmetryGroup): KeyedSubgroup {
  const by = SYMMETRIES[keySymmetryOf(group)];
  return {
    generators: generatorsOf(group),
    key: SOLVED,
    factorsOf: (move) => [invert(move), conjugate(move, by)],
  };
}
