import { identity } from "../../src/group/index.js";
import type { Blueprint } from "../compiler/index.js";
import { type Definition, type MoveDefinition, plainMove } from "../definitions/index.js";

/** One orbit of distinct pieces with no orientation. */
function row(
  name: string,
  pieces: number,
  moves: MoveDefinition[],
  rotations: Definition["rotations"],
): Blueprint {
  const labels = identity(pieces);
  const solved = { labels, orientations: labels.map(() => 0), moduli: labels.map(() => 1) };
  return {
    definition: { orbits: [{ name, pieces, orientations: 1 }], solved, moves, illegal: [], rotations },
  };
}

/** `F3` flips the top three. */
export function pancakes(count: number): Blueprint {
  const flip = (top: number): number[] => identity(count).map((slot) => (slot < top ? top - 1 - slot : slot));
  return row(
    "PANCAKES",
    count,
    identity(count + 1)
      .slice(2)
      .map((top) => plainMove(`F${top}`, flip(top))),
    [],
  );
}

/** The blank is piece 0, and starts at the top left. A move is named for the way that the blank goes. */
export function tiles(width: number, height: number): Blueprint {
  const slots = identity(width * height);
  const at = (x: number, y: number): number =>
    x >= 0 && x < width && y >= 0 && y < height ? y * width + x : -1;
  const slide = (name: string, right: number, down: number): MoveDefinition => ({
    name,
    role: "move",
    cases: slots.flatMap((slot) => {
      const next = at((slot % width) + right, Math.floor(slot / width) + down);
      return next < 0
        ? []
        : [{ permutation: slots.with(slot, next).with(next, slot), when: { slot, label: 0 } }];
    }),
  });
  const transposition = slots.map((slot) => at(Math.floor(slot / width), slot % width));
  const moves = [slide("U", 0, -1), slide("D", 0, 1), slide("L", -1, 0), slide("R", 1, 0)];
  return row("TILES", slots.length, moves, width === height ? [transposition] : []);
}
