import { identity } from "../../src/group/index.js";
import { PlainPuzzle, writeScratch } from "./random-puzzles.js";

/** Writes a puzzle of one orbit, and returns its path. Each move lists the place that each bead comes from. */
export function beadFile(colours, moves, rules = "") {
  const block = (name, values) => `${name}\nP\n${values.map((value) => value + 1).join(" ")}\nEnd\n`;
  const nameOf = (move) => `M${String.fromCharCode(97 + Math.floor(move / 26), 97 + (move % 26))}`;
  const blocks = moves.map((sources, move) => block(`Move ${nameOf(move)}`, sources));
  return writeScratch(
    "beads.tws",
    [`Set P ${colours.length} 1\n`, block("Solved", colours), ...blocks, rules].join(""),
  );
}

/**
 * The colours take turns around the ring. A move turns over a few neighbouring beads, at any place. The
 * file lists the places in `order`.
 */
export function ringFile({ beads, colours, turned, order = identity(beads) }) {
  const places = identity(beads);
  const turnAt = (first) =>
    places.map((place) => {
      const offset = (place - first + beads) % beads;
      return offset < turned ? (first + turned - 1 - offset) % beads : place;
    });
  return beadFile(
    order.map((place) => place % colours),
    places.map(turnAt).map((sources) => order.map((place) => order.indexOf(sources[place]))),
  );
}

/** A move swaps the first bead with any other, so its symmetries leave most of the beads in place. */
export function starFile(beads) {
  const places = identity(beads);
  return beadFile(
    places,
    places.slice(1).map((other) => places.with(0, other).with(other, 0)),
  );
}

/** Each switch is a pair of beads, which one move swaps. */
export function switchFile(switches) {
  const places = identity(2 * switches);
  return beadFile(
    places,
    identity(switches).map((pair) => places.with(2 * pair, 2 * pair + 1).with(2 * pair + 1, 2 * pair)),
  );
}

/** A move begins at every `step`-th slot of a ring. It cycles `cycled` neighbours, and twists two of them opposite ways. */
export function twistedRing({ pieces, orientations, step = 2, cycled = 4 }) {
  const puzzle = new PlainPuzzle([{ pieces, turns: orientations }]);
  for (let first = 0; first < pieces; first += step) {
    const move = structuredClone(puzzle.unit);
    const cycle = identity(cycled).map((place) => (first + place) % pieces);
    for (const [place, slot] of cycle.entries()) move.pieces[slot] = cycle[(place + 1) % cycled];
    [move.turns[cycle[0]], move.turns[cycle[1]]] = [1 % orientations, orientations - 1];
    puzzle.moves.set("ABCDEFGHIJKLM"[first / step], move);
  }
  return puzzle;
}

export const twistedRingFile = (ring) => writeScratch("twisted.tws", twistedRing(ring).toTws());
