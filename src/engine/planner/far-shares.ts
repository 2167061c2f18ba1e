import { sum } from "../../base/arithmetic.js";
import type { Tally } from "../../base/layout/index.js";

const MAX_LEVELS = 1000;
/**
 * These say how much a ball's growth slows as it fills the space. They fit the square cosets in half turns
 * and in quarter turns, whose graph is bipartite and so has no triangles. They give too many far states for
 * the corners.
 */
const CROWDING = { usual: 0.9, bipartite: 0.6 };

/**
 * Returns, for each depth, the share of the space that lies deeper, until nothing is left.
 *
 * The sieve's disk depends on the last, thin levels. Moves that landed at random, as in growth.ts, would
 * leave far too few states there, since a deep state's neighbours tend to be deep too. So this takes the
 * share to be exp(-u), where each level multiplies u by a factor that falls as u grows. In a bipartite graph
 * the same holds for the side that each level lies on.
 */
export function farShares(known: readonly Tally[], size: number, isBipartite: boolean): number[] {
  const sideCount = isBipartite ? 2 : 1;
  const exponents = known.map((_, depth) => {
    const ball = known.slice(0, depth + 1).filter((__, level) => (depth - level) % sideCount === 0);
    // The sides may differ in size, so that one seems more than full.
    const share = sum(ball, ({ unreduced }) => unreduced) / (size / sideCount);
    return Math.min(-Math.log1p(-Math.min(1, share)), Math.log(2 * size));
  });
  const crowding = isBipartite ? CROWDING.bipartite : CROWDING.usual;
  const slowing = (exponent: number): number => 1 + crowding * Math.sqrt(exponent);
  const [previous, last] = exponents.slice(-2);
  const growth = (last / previous) * slowing(previous);
  for (let exponent = last; exponents.length < MAX_LEVELS && size * Math.exp(-exponent) >= 1; ) {
    // However slow the growth, a search ends.
    exponent *= Math.max(1.02, growth / slowing(exponent));
    exponents.push(exponent);
  }
  const shares = exponents.map((exponent) => Math.exp(-exponent));
  // The other side's ball is that of the level before.
  return isBipartite ? [...shares, 0].map((share, depth) => (share + (shares[depth - 1] ?? 1)) / 2) : shares;
}
