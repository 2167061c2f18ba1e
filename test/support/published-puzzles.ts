/** OEIS A079761. */
export const POCKET_CUBE = [1, 9, 54, 321, 1847, 9992, 50136, 227536, 870072, 1887748, 623800, 2644];
/** OEIS A080629. */
export const CORNERS = [
  1, 18, 243, 2874, 28000, 205416, 1168516, 5402628, 20776176, 45391616, 15139616, 64736,
];
/** OEIS A080601 and A080638. */
export const CUBE = [1, 18, 243, 3240, 43239, 574908];
export const CUBE_CLASSES = [1, 2, 9, 75, 934, 12077];
/** Reid, Cube-Lovers, 1995. */
export const KOCIEMBA_COSETS = [1, 4, 50, 592, 7156, 87236, 1043817];
export const KOCIEMBA_SUBGROUP = [1, 10, 67, 456, 3079, 19948];
/** OEIS A079744. */
export const PYRAMINX = [1, 8, 48, 288, 1728, 9896, 51808, 220111, 480467, 166276, 2457, 32];
/** CayleyPy's growth tables. */
export const PANCAKE_8 = [1, 7, 42, 251, 1191, 4281, 10561, 15011, 8520, 455];
export const PANCAKE_14 = [
  1, 13, 156, 1871, 20703, 206681, 1858149, 14721545, 100464346, 572626637, 2609061935, 8950336881,
  21189628403, 30330792508, 20584311501, 2824234896, 24974,
];
/** cayleypy/cayleypy, in cayleypy/data: lrx_cayley_growth.csv, top_spin_cayley_growth.csv and so on. */
export const LRX_7 = [
  1, 3, 6, 12, 22, 42, 73, 124, 203, 303, 425, 559, 678, 713, 746, 611, 355, 122, 28, 10, 3, 1,
];
export const TOPSPIN_7 = [1, 3, 6, 12, 20, 34, 58, 96, 158, 234, 334, 430, 410, 326, 258, 112, 24, 4];
export const BURNT_PANCAKE_5 = [1, 5, 20, 80, 280, 680, 1214, 1127, 389, 40, 4];
export const REVERSALS_7 = [1, 21, 266, 1563, 2539, 648, 2];
/** The same source, top_spin_coset_growth.csv: six beads of each colour, and the first levels of 17 of each. */
export const TOPSPIN_6_6 = [1, 2, 3, 5, 10, 15, 28, 37, 54, 77, 106, 133, 113, 102, 99, 66, 35, 18, 14, 4, 2];
export const TOPSPIN_17_17 = [1, 2, 3, 5, 9, 14, 26, 41, 60, 87, 135, 208, 281];
/** lightln2/SlidingTilesSolver. */
export const TILES_3X2 = [1, 2, 3, 5, 6, 7, 10, 12, 12, 16, 23, 25, 28, 39, 44, 40, 29, 21, 18, 12, 6, 1];
export const TILES_4X4 = [1, 2, 4, 10, 24, 54, 107, 212, 446, 946, 1948];
/** lightln2/PuzzleSearch: ten discs, the first levels. */
export const HANOI_10 = [1, 3, 6, 12, 30, 30, 66, 96, 126, 210, 330, 318, 462, 816, 1032, 936, 1044];
export const HANOI_10_CLASSES = [1, 1, 1, 3, 5, 7, 11, 16, 24, 36, 55, 56, 81, 137, 172, 162, 183];
