import { identity } from "../../src/group/index.js";
import { beadFile } from "./rings.js";

/** These list the pairs of coordinates of which a move adds the second to the first. */
const PAIRS = {
  all: (places) => places.flatMap((to) => places.filter((from) => from !== to).map((from) => [to, from])),
  ring: (places) => places.map((to) => [to, (to + 1) % places.length]),
};

/**
 * Writes a group of matrices over a prime field, which permutes the lines through the origin. A move adds one
 * coordinate to another. `colourOf` gives each line a colour from one of its vectors, and by default all are distinct.
 */
export function linearGroupFile({ dimension, prime, pairs, colourOf = String }) {
  const places = identity(dimension);
  const lines = identity(prime ** dimension)
    .map((number) => places.map((place) => Math.floor(number / prime ** place) % prime))
    .filter((vector) => vector.find(Boolean) === 1);
  const lineOf = new Map(
    lines.flatMap((vector, line) =>
      identity(prime - 1).map((step) => [String(vector.map((x) => (x * (step + 1)) % prime)), line]),
    ),
  );
  const moves = PAIRS[pairs](places).map(([to, from]) =>
    lines.map((vector) => lineOf.get(String(vector.with(to, (vector[to] + vector[from]) % prime)))),
  );
  const colours = lines.map((vector) => colourOf(vector));
  const known = [...new Set(colours)];
  return beadFile(
    colours.map((colour) => known.indexOf(colour)),
    moves,
  );
}
