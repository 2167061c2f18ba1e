import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  arrange,
  CORNERS,
  EDGES,
  FACE_TURNS,
  groupOf,
  HALF_TURNS,
  orientationsOf,
  piecesOf,
  readPosition,
  SYMMETRIES,
} from "../src/cube/index.js";
import {
  closure,
  conjugate,
  factorial,
  identity,
  keyOf,
  rank,
  StabilizerChain,
  unrank,
} from "../src/group/index.js";

const permutationOf = (degree) => fc.shuffledSubarray(identity(degree), { minLength: degree });

describe("permutation groups", () => {
  test("Schreier-Sims agrees with listing the group", () => {
    // Moving few points makes proper subgroups common.
    const sparse = fc.shuffledSubarray(identity(7), { minLength: 2, maxLength: 5 }).map((cycle) => {
      const result = identity(7);
      cycle.forEach((point, place) => {
        result[point] = cycle[(place + 1) % cycle.length];
      });
      return result;
    });
    const generators = fc.array(fc.oneof(sparse, permutationOf(7)), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(generators, permutationOf(7), (chosen, candidate) => {
        const elements = new Set(closure(chosen).map(keyOf));
        const chain = new StabilizerChain(chosen);
        expect(chain.order).toBe(BigInt(elements.size));
        expect(chain.contains(candidate)).toBe(elements.has(keyOf(candidate)));
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test("ranks follow lexicographic order", () => {
    const all = identity(factorial(5)).map((place) => unrank(place, 5));
    expect(all.map(String)).toEqual([...new Set(all.map(String))].sort());
    expect(all.map(rank)).toEqual(identity(120));
  });
});

describe("the cube", () => {
  test("has the known orders", () => {
    expect(groupOf(FACE_TURNS).order).toBe(43_252_003_274_489_856_000n);
    expect(groupOf(HALF_TURNS).order).toBe(663_552n);
    expect(groupOf(FACE_TURNS, CORNERS).order).toBe(88_179_840n);
  });

  test("has 48 symmetries, each of which permutes the moves", () => {
    const moves = FACE_TURNS.map(({ permutation }) => keyOf(permutation)).sort();
    expect(SYMMETRIES).toHaveLength(48);
    for (const by of SYMMETRIES) {
      expect(FACE_TURNS.map(({ permutation }) => keyOf(conjugate(permutation, by))).sort()).toEqual(moves);
    }
  });

  test("turns clockwise, in the usual numbering of pieces", () => {
    expect(piecesOf(readPosition("R"), CORNERS)).toEqual([4, 1, 2, 0, 7, 5, 6, 3]);
    expect(orientationsOf(readPosition("F"), EDGES)).toEqual([0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0]);
    const superflip = readPosition("U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2");
    expect(superflip).toEqual(arrange(EDGES, identity(12), Array(12).fill(1)));
  });
});
