// Kunkle and Cooperman, "Harnessing parallel disks to solve Rubik's cube".

export { SQUARE_COSETS } from "../../bench/published.js";

/** Fig. 6, left half. */
export const SQUARE_SUBGROUP_CLASSES = [
  1, 1, 2, 5, 18, 56, 162, 482, 1258, 2627, 4094, 4137, 2231, 548, 114, 16,
];
export const SQUARE_SUBGROUP_ELEMENTS = [
  1, 6, 27, 120, 519, 1932, 6484, 20310, 55034, 113892, 178495, 179196, 89728, 16176, 1488, 144,
];

/** Fig. 6, right half. */
export const ALL_MOVES_CLASSES = [1, 1, 2, 5, 18, 62, 214, 693, 1871, 4093, 5394, 2774, 620, 4];
export const ALL_MOVES_ELEMENTS = [
  1, 6, 27, 120, 519, 2124, 8188, 27636, 78644, 174521, 233504, 116010, 22228, 24,
];

/** Rokicki, "Twenty-Five Moves Suffice for Rubik's Cube", Table 1, moves in S. */
export const TRIVIAL_SET = [
  1, 10, 67, 456, 3079, 20076, 125218, 756092, 4331124, 23639531, 122749840, 582017108, 2278215506,
  5790841966, 7240785011,
];

/** Rokicki, forum.cubeman.org, node 129: depths 10 to 15. */
export const PUBLISHED_SETS = {
  B3L1F1L2D1B2R1B1L3U2: [14, 534, 11657, 196080, 2937991, 41299927],
  F3D2R1D1U3L1B1L2R1U1: [22, 492, 8151, 125669, 1862220, 26879999],
};
