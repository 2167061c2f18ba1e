// Lights Out on a 4 by 4 board. A state has a bit for each light; a press flips one and its neighbours.
const SIDE = 4;
const cells = Array.from({ length: SIDE * SIDE }, (_, cell) => [cell % SIDE, Math.floor(cell / SIDE)]);
const flips = cells.map(([x, y]) =>
  cells.reduce(
    (mask, [u, v], cell) => (Math.abs(u - x) + Math.abs(v - y) <= 1 ? mask | (1 << cell) : mask),
    0,
  ),
);

export default {
  name: "lights-out",
  size: 2 ** cells.length,
  start: 0,
  moves: cells.map(([x, y]) => `${"abcd"[x]}${y + 1}`),
  apply: (state, move) => state ^ flips[move],
};
