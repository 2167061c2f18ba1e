import { formatCount } from "../base/units.js";
import type { Refinement, SetBound, SetsPlan, SetsProof, StatedProof, Verdict } from "../index.js";
import { REFINEMENT_COLUMNS, refinementRows } from "../report/refinement-table.js";
import { formatLevels, formatTable } from "./table.js";

type Claim = Pick<Verdict, "bound" | "assumptions" | "coset" | "space" | "metric"> &
  Partial<Pick<Verdict, "unchecked" | "solvedAgain">>;

function subjectOf({ coset, space }: Claim): string {
  const puzzle = space === "corner-square-cosets" ? "the cube's corners" : "the cube";
  return `Every position of ${puzzle}${coset === undefined ? "" : ` in the coset of "${coset}"`}`;
}

/** One sentence, which names all that the bound rests on. */
function viewConclusion(claim: Claim): string {
  const { bound, assumptions, unchecked = [], metric, solvedAgain } = claim;
  const conditions = [
    ...assumptions,
    ...unchecked.map((fact) => `Taken from the run, and not computed again: ${fact}`),
    ...(solvedAgain ? ["The set solver, which has solved the sets again, is right."] : []),
  ].map((condition) => `  - ${condition}`);
  if (bound === null) {
    const levels =
      conditions.length > 0 ? [" What is said of the levels holds given that:", ...conditions] : [];
    return `No bound on every position follows yet.${levels.join("\n")}`;
  }
  const statement = `${subjectOf(claim)} can be solved in at most ${bound} ${metric === "qtm" ? "quarter turns" : "moves"}`;
  return conditions.length > 0
    ? [`${statement}, given that:`, ...conditions].join("\n")
    : `${statement}, with no assumptions.`;
}

function levelClaims(levels: NonNullable<Verdict["levels"]>): string[] {
  const proved = levels.filter(({ left }) => left === 0n);
  return proved.length > 2
    ? []
    : proved.map(
        ({ depth, bound }) =>
          `Every position whose coset lies at depth ${depth} needs at most ${bound} moves.`,
      );
}

export function viewRefinement(refinement: Refinement): string {
  const { space, metric, subgroupDiameter, levels, coset } = refinement;
  // One coset has no level, so its table has no depth.
  const first = Number(coset !== undefined);
  return [
    `${space} (${metric}), whose subgroup lies within ${subgroupDiameter} moves`,
    formatTable(
      REFINEMENT_COLUMNS.slice(first),
      refinementRows(levels).map((row) => row.slice(first)),
      ["method"],
    ),
    "",
    ...(coset === undefined ? levelClaims(levels) : []),
    viewConclusion(refinement),
  ].join("\n");
}

export function viewVerdict(verdict: Verdict): string {
  const rows = (verdict.levels ?? []).map(({ depth, bound, left }) => [
    String(depth),
    String(bound),
    formatCount(left),
  ]);
  return [
    `The certificate holds${verdict.space ? ` for ${verdict.space} (${verdict.metric})` : ""}.`,
    ...(rows.length > 0 ? [formatTable(["depth", "bound", "positions left"], rows, []), ""] : []),
    viewConclusion(verdict),
  ].join("\n");
}

export function viewSetBound({ bound, exact, levels }: SetBound): string {
  const rows = levels.map((level) => [
    String(level.depth),
    formatCount(level.count),
    level.exact ? "exact" : "not exact",
  ]);
  const claim = `${exact ? "The set's distance is exactly" : "No position of the set needs more than"} ${bound} moves.`;
  return [
    formatLevels(["depth", "positions", ""], rows, levels, [""]),
    "",
    bound === null ? "It stopped before every position was solved." : claim,
  ].join("\n");
}

export function viewSetsProof(proof: SetsProof | StatedProof): string {
  const plain = "everySet" in proof ? [`With no set eliminated, the bound is ${proof.everySet}.`] : [];
  return [
    `Sets: ${formatCount(proof.sets.length)}, in a graph of ${formatCount(proof.vertices)}.`,
    ...plain,
    viewConclusion(proof),
  ].join("\n");
}

export function viewSetsPlan({ bound, solved, needed, vertices, neededVertices }: SetsPlan): string {
  return (
    `The bound ${bound} takes ${formatCount(needed)} more sets, beside the ${formatCount(solved)} that are solved, ` +
    `for ${formatCount(neededVertices)} of the ${formatCount(vertices)} vertices.`
  );
}
