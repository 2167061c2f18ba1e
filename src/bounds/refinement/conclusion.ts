import { type Conclusion, PUBLISHED_DIAMETER } from "../../check/certificate.js";
import type { CubeGroup } from "./cube-group.js";

/** Every position whose coset lies at this depth needs at most `bound` moves. */
export interface Claim {
  readonly depth: number;
  readonly bound: number;
}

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
  return { bound: boundWith(PUBLISHED_DIAMETER.depth), assumptions: [PUBLISHED_DIAMETER.statement] };
}
