// Kunkle and Cooperman, "Harnessing parallel disks to solve Rubik's cube".

/** Fig. 7. */
export const SQUARE_COSETS = [
  1, 1, 3, 23, 241, 3002, 38336, 490879, 6298864, 80741117, 1028869318, 12787176355, 140352357299,
  781415318341, 421980213679, 330036864, 17,
];

/** Fig. 6, left half. */
export const SQUARE_SUBGROUP_CLASSES = [
  1, 1, 2, 5, 18, 56, 162, 482, 1258, 2627, 4094, 4137, 2231, 548, 114, 16,
];
export const SQUARE_SUBGROUP_ELEMENTS = [
  1, 6, 27, 120, 519, 1932, 6484, 20310, 55034, 113892, 178495, 179196, 89728, 16176, 1488, 144,
];
