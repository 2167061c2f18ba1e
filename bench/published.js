/** Kunkle and Cooperman, "Harnessing parallel disks to solve Rubik's cube", Fig. 7. */
export const SQUARE_COSETS = [
  1, 1, 3, 23, 241, 3002, 38336, 490879, 6298864, 80741117, 1028869318, 12787176355, 140352357299,
  781415318341, 421980213679, 330036864, 17,
];
