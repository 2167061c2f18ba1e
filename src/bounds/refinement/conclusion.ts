import { type Conclusion, PUBLISHED_DIAMETER } from "../../check/certificate.js";
import type { CubeGroup } from "./cube-group.js";

/** A claim says that every position whose coset lies at this depth needs at most `bound` moves. */
export interface Claim {
  readonly depth: number;
  readonly bound: number;
}

/**
 * Returns a bound for each depth through the last. One move takes a position a level nearer, so a level needs
 * at most one move more than the level before. A claim about it may do better.
 */
export function levelBounds(subgroupDiameter: number, lastDepth: number, claims: readonly Claim[]): number[] {
  const bounds: number[] = [];
  for (let depth = 0; depth <= lastDepth; depth++) {
    const claimed = claims.filter((claim) => claim.depth === depth).map(({ bound }) => bound);
    bounds.push(Math.min(depth === 0 ? subgroupDiameter : bounds[depth - 1] + 1, ...claimed));
  }
  return bounds;
}

/**
 * Returns the bound on every position. `diameter` is the depth of the deepest coset, or null if the run has
 * not found it. The published diameter then serves, where there is one, as a stated assumption.
 */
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
  return { bound: boundWith(PUBLISHED_DIAMETER.depth), assumptions: [PUBLISHED_DIAMETER.statement] };
}
