// This file says what `refine` can be asked to do, and refuses the runs that it cannot work on.

import { isFinished, type Manifest } from "../../../checkpoints/index.js";
import type { Space } from "../../../enumerators/index.js";
import { InputError } from "../../base/errors.js";
import { quoteForShell } from "../../base/text.js";
import { formatCount } from "../../base/units.js";
import { REFINABLE, type Refinable } from "../../check/certificate.js";
import { REFINEMENT_DEFAULTS } from "./chains.js";
import { CubeGroup } from "./cube-group.js";
import type { RefinementMethods } from "./effort.js";
import { isDirectlyRefinable } from "./strategy.js";

export interface RefinementRequest extends Partial<RefinementMethods> {
  /** False refines the last level by itself. */
  readonly projection?: boolean;
  /** The depth by which no element may be left. By default 9. */
  readonly throughDepth?: number;
  /** The moves to take off the bound. By default 2, or on a small finished run as many as can be. */
  readonly saving?: number;
  /** A position, to refine its coset alone. */
  readonly coset?: string;
  /** With `coset`: the moves that each of its elements may take. */
  readonly bound?: number;
  /** Seconds for the solver on an element that must not be left. By default 60. */
  readonly timeout?: number;
}

export function checkChoices({ coset, bound, throughDepth, saving }: RefinementRequest): void {
  if ((coset === undefined) !== (bound === undefined))
    throw new InputError("--coset and --bound go together.");
  if (coset !== undefined && (throughDepth ?? saving) !== undefined)
    throw new InputError("--through-depth and --saving are for a whole run, not for one --coset.");
}

export function refinedGroupOf(run: string, { space }: Manifest): CubeGroup {
  const { name, metric, symmetry, moves, directed, starts, definition, isModule } = space as Space["spec"];
  const isRefinable = REFINABLE.includes(name as Refinable) && !definition && !isModule;
  const mend = (wanted: string): string =>
    `"schreier enumerate ${wanted}${metric === "qtm" ? " --metric qtm" : ""}"`;
  const usual = name === REFINABLE[1] ? name : `${REFINABLE[0]} --depth ${REFINEMENT_DEFAULTS.throughDepth}`;
  if (!isRefinable)
    throw new InputError(
      `${run} is of ${name}, which has no subgroup to refine by. ${mend(usual)} makes a run that has.`,
    );
  if (moves || directed || starts || (name === REFINABLE[0] && symmetry === "none"))
    throw new InputError(
      `${run} has other moves, starts or symmetry than refinement needs. ${mend(usual)} makes such a run.`,
    );
  return new CubeGroup(name as Refinable, metric);
}

/** Returns the depth to project through, or null if each level is refined by itself. */
export function lastDepthOf(
  run: string,
  manifest: Manifest,
  group: CubeGroup,
  request: RefinementRequest,
): number | null {
  const stored = manifest.levels.length - 1;
  const tooShallow = (flags: string): InputError =>
    new InputError(
      `${run} is too shallow: it stores depth ${stored}. "schreier resume ${quoteForShell(run)} ${flags}" mends that.`,
    );
  if (request.coset !== undefined && group.space === "square-cosets") {
    if (stored < 0) throw tooShallow("--depth 0");
    return null;
  }
  if (group.space !== "square-cosets") {
    // No coset of the corners lies as deep as 20, so that depth finishes the run.
    if (!isFinished(manifest)) throw tooShallow("--depth 20");
    if (request.throughDepth === undefined) return null;
  }
  const depth = Math.min(
    request.throughDepth ?? REFINEMENT_DEFAULTS.throughDepth,
    manifest.diameter ?? Number.POSITIVE_INFINITY,
  );
  if (stored < depth) throw tooShallow(`--depth ${depth}`);
  if (request.projection === false && !isDirectlyRefinable(group, manifest, depth)) {
    throw new InputError(
      `Depth ${depth} has ${formatCount(manifest.levels[depth].count)} cosets, which is too many without projection. Lower --through-depth.`,
    );
  }
  return depth;
}
