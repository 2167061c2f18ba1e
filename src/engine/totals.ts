import { type CountedLevel, knownLevelsOf, type Manifest } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { SchreierError } from "../base/errors.js";
import { formatCount } from "../base/units.js";

function contradiction(detail: string): SchreierError {
  return new SchreierError(
    `The run contradicts itself: ${detail}. "schreier verify --repair" checks its levels.`,
  );
}

/**
 * Checks a finished level against all else that is known, and returns the diameter if it settles that.
 * An exact size comes from the orders of groups, so it is a check on the whole search.
 */
export function diameterAfter(space: Space, manifest: Manifest, level: CountedLevel): number | null {
  const known = knownLevelsOf(manifest);
  const earlier: CountedLevel | undefined = known[level.depth];
  if (earlier && (earlier.count !== level.count || earlier.unreduced !== level.unreduced)) {
    throw contradiction(`depth ${level.depth} was counted as ${earlier.count} and then as ${level.count}`);
  }
  const states = known
    .slice(0, level.depth)
    .reduce((total, { unreduced }) => total + unreduced, level.unreduced);
  if (states > space.size || (level.count === 0n && space.isSizeExact && states < space.size)) {
    throw contradiction(`it reaches ${formatCount(states)} states of ${formatCount(space.size)}`);
  }
  if (level.count === 0n) return level.depth - 1;
  return states === space.size ? level.depth : manifest.diameter;
}
