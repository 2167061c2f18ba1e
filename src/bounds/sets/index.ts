// This folder proves an upper bound on the distance of every position, by the method of Rokicki's
// "Twenty-Five Moves Suffice for Rubik's Cube". A "set" is a coset of Kociemba's subgroup. There are
// 2,217,093,120 of them, with 19,508,428,800 positions each.
//
//   set-solver.ts   bounds the distance of one set, by solving all its positions at once
//   graph.ts        derives bounds for all other sets from those of a few
//   chooser.ts      picks the sets that are worth solving
//   proof.ts        chooses and solves sets until a bound holds

export { SetGraph } from "./graph.js";
export { planProof, proveBound, type SetsPlan } from "./proof.js";
export { type SetBound, type SetLevel, SetSolver } from "./set-solver.js";
export { readStatedBoundsFile } from "./stated-bounds.js";
