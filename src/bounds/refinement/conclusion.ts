import type { CubeGroup } from "./cube-group.js";

/** Every position whose coset lies at this depth needs at most `bound` moves. */
export interface Claim {
  readonly depth: number;
  readonly bound: number;
}

export interface Conclusion {
  /** On the distance of every position. Null if nothing is known of the diameter of the cosets. */
  readonly bound: number | null;
  /** All that the bound rests on and this program has not computed. */
  readonly assumptions: readonly string[];
}

const PUBLISHED_DIAMETER = 16;
const PUBLISHED =
  `Every coset of the square subgroup lies within ${PUBLISHED_DIAMETER} moves of it (D. Kunkle and G. Cooperman, ` +
  '"Harnessing parallel disks to solve Rubik\'s cube", Journal of Symbolic Computation, Fig. 7). ' +
  "The run is not complete, and so does not show it.";

/** For each depth through the last: a move leads one level nearer, and a claim may do better. */
export function levelBounds(subgroupDiameter: number, lastDepth: number, claims: readonly Claim[]): number[] {
  const bounds: number[] = [];
  for (let depth = 0; depth <= lastDepth; depth++) {
    const claimed = claims.filter((claim) => claim.depth === depth).map(({ bound }) => bound);
    bounds.push(Math.min(depth === 0 ? subgroupDiameter : bounds[depth - 1] + 1, ...claimed));
  }
  return bounds;
}

/** `diameter` is that of the cosets, if the run has found it. */
export function conclude(
  { space, metric }: CubeGroup,
  subgroupDiameter: number,
  diameter: number | null,
  claims: readonly Claim[],
): Conclusion {
  const boundWith = (lastDepth: number): number =>
    Math.max(...levelBounds(subgroupDiameter, lastDepth, claims));
  if (diameter !== null) return { bound: boundWith(diameter), assumptions: [] };
  if (space !== "square-cosets" || metric !== "htm") return { bound: null, assumptions: [] };
  return { bound: boundWith(PUBLISHED_DIAMETER), assumptions: [PUBLISHED] };
}
