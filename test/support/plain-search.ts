import { CORNERS, FACE_TURNS, HALF_TURNS, QUARTER_TURNS, restrictTo, SOLVED } from "../../src/cube/index.js";
import { closure, invert, keyOf, multiply } from "../../src/group/index.js";

// Breadth-first searches that share nothing with the engine but the moves: no coordinates, no tables.

function search(moves, keyOfCoset, depth) {
  const seen = new Set([keyOfCoset(SOLVED)]);
  const levels = [[SOLVED]];
  while (levels.length <= depth) {
    const next = [];
    for (const state of levels.at(-1)) {
      for (const { permutation } of moves) {
        const product = multiply(state, permutation);
        const key = keyOfCoset(product);
        if (!seen.has(key)) next.push(product);
        seen.add(key);
      }
    }
    levels.push(next);
  }
  return levels;
}

/** A coset is named by its least element. The subgroup is the direct product of its two parts. */
function leastOver(subgroup) {
  return (state) => {
    let best = state;
    for (const element of subgroup) {
      const slot = state.findIndex((point, at) => element[point] !== best[at]);
      if (slot >= 0 && element[state[slot]] < best[slot]) best = multiply(element, state);
    }
    return best;
  };
}

const movesOf = (metric) => (metric === "qtm" ? QUARTER_TURNS : FACE_TURNS);
const cornerSubgroup = closure(HALF_TURNS.map(({ permutation }) => restrictTo(CORNERS, permutation)));

/** One element of each coset at each depth. */
export function plainCornerCosets(metric, depth) {
  const least = leastOver(cornerSubgroup);
  return search(movesOf(metric), (state) => keyOf(least(restrictTo(CORNERS, state))), depth);
}

/** Two elements share a coset if their quotient is in the subgroup, which is all that this asks. */
export function plainSquareCosets(metric, depth, subgroup) {
  const representatives = new Map();
  const orbitOf = SOLVED.map((point) => {
    const orbit = new Set([point]);
    for (const member of orbit) for (const { permutation } of HALF_TURNS) orbit.add(permutation[member]);
    return Math.min(...orbit);
  });
  const keyOfCoset = (state) => {
    // The subgroup keeps each facelet in its orbit, so only states with the same pattern need comparing.
    const pattern = keyOf(state.map((point) => orbitOf[point]));
    const rivals = representatives.get(pattern) ?? [];
    representatives.set(pattern, rivals);
    let place = rivals.findIndex((inverse) => subgroup.contains(multiply(state, inverse)));
    if (place < 0) place = rivals.push(invert(state)) - 1;
    return `${pattern} ${place}`;
  };
  return search(movesOf(metric), keyOfCoset, depth);
}
