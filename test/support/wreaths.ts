import { identity } from "../../src/group/index.js";
import { PlainPuzzle } from "./random-puzzles.js";

/**
 * The pieces of the first orbit lie in `cells` sets that the moves keep together. A second orbit has a piece for each
 * of those, so a law ties the two. The moves are one or two random ones, as each of `sides` rotations sees them, and the
 * rotations permute the colours.
 */
export function randomWreath(random, { cells, cellSize, turns, colours, sides }) {
  const below = (count) => Math.floor(random() * count);
  const shuffled = (count) =>
    identity(count)
      .map((place) => [random(), place])
      .sort(([a], [b]) => a - b)
      .map(([, place]) => place);
  const pieces = cells * cellSize;
  const puzzle = new PlainPuzzle([
    { pieces, turns },
    { pieces: cells, turns: 1 },
  ]);
  const moveOf = (cellOrder, orderInCell, twist) => ({
    pieces: [
      ...cellOrder.flatMap((cell) => orderInCell().map((place) => cell * cellSize + place)),
      ...cellOrder.map((cell) => pieces + cell),
    ],
    turns: puzzle.slots.map((orbit) => (orbit === 0 ? twist() : 0)),
  });
  const rotation = moveOf(
    identity(cells).map((cell) => (cell + cells / sides) % cells),
    () => identity(cellSize),
    () => 0,
  );
  const backwards = puzzle.powers(rotation).at(-1);
  for (let drawn = 0; drawn < (sides === 1 ? 2 : 1 + below(2)); drawn++) {
    let move = moveOf(
      shuffled(cells),
      () => shuffled(cellSize),
      () => (random() < 0.3 ? below(turns) : 0),
    );
    for (let side = 0; side < sides; side++) {
      puzzle.moves.set(`M${String.fromCharCode(97 + puzzle.moves.size)}`, move);
      if (backwards) move = puzzle.compose(puzzle.compose(backwards, move), rotation);
    }
  }
  const share = pieces / sides;
  const firstColours = identity(share).map(() => below(colours));
  const shift = colours % sides === 0 ? colours / sides : 0;
  const all = identity(pieces).map(
    (slot) => (firstColours[slot % share] + shift * Math.floor(slot / share)) % colours,
  );
  const used = [...new Set(all)];
  puzzle.solved = {
    ...puzzle.unit,
    pieces: [...all.map((colour) => used.indexOf(colour)), ...identity(cells).map((cell) => pieces + cell)],
  };
  return puzzle;
}
