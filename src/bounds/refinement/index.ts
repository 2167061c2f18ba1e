// A refinement lowers the bound that a search of the square cosets gives. It follows Section 7 of Kunkle and
// Cooperman, "Harnessing parallel disks to solve Rubik's cube".
//
// The half turns generate the square subgroup Q. It has 663,552 elements, and each can be solved in at most
// 13 moves (distances.ts). A position whose coset lies at depth d reaches Q in d moves, so it needs at most
// d + 13. The deepest coset lies at depth 16, which gives the bound 29.
//
// That bound is loose. It sends all the positions of a coset to Q by one word. Only a few of them then land
// far from the identity, and those may do better by another word. Write the positions of the coset Qg as qg.
// We give the level a smaller bound, and call q refined once qg is known to meet it. To save two moves, only
// the 22,252 elements that need 12 or 13 moves start out unrefined. Three methods then refine them:
//
// - Image intersection tries other words from the coset to Q. Each sends the positions to other elements, and
//   so serves others of them (unrefined-set.ts and refiner.ts).
// - The solver looks for a solution of one position, within a time limit (element-solvers.ts).
// - Projection carries what is still unrefined to the next level, whose bound is one greater (projection.ts).
//
// A level with nothing left proves its bound, and each deeper level needs at most one move more than the one
// before (conclusion.ts). The bound of the first levels is tight, so some elements resist. By depth 9 it has
// grown to 20, which the two-phase solver meets quickly. That level has 80,741,117 classes of cosets, and
// would start with 1.8 trillion unrefined elements. But depth 2 has three classes, and what projection brings
// from there is only some ten million. The bound 20 at depth 9 puts depth 15 within 26. The 17 classes at
// depth 16 are then refined by themselves, and the bound is 26.
//
// One coset stands for each symmetry class. Its elements must not be reduced by symmetry too, since a
// symmetry takes qg out of the coset unless it happens to fix that coset.
//
// The corners alone are refined in the same way, and are small enough to be refined at every level.
//
// Every word that refines an element is kept as evidence, from which src/check derives the result again.
// refine-run.ts is the way in, strategy.ts picks the levels, chains.ts cuts them into tasks, thread.ts does
// those, and effort.ts shares the time among the methods.

export { subgroupLevels } from "./distances.js";
export * from "./refine-run.js";
export { checkChoices, type RefinementRequest } from "./request.js";
export type { RefinementLevel, RefinementStep } from "./table.js";
