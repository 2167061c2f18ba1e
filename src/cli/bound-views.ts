import { formatCount } from "../base/units.js";
import type { Refinement, SetBound, SetsPlan, SetsProof, StatedProof, Verdict } from "../index.js";
import { REFINEMENT_COLUMNS, refinementRows } from "../report/refinement-table.js";
import { formatLevels, formatTable } from "./table.js";

function listed(heading: string, items: readonly string[]): string[] {
  return items.length > 0 ? [heading, ...items.map((item) => `  - ${item}`)] : [];
}

function viewConclusion({
  bound,
  assumptions,
  coset,
}: Pick<Verdict, "bound" | "assumptions" | "coset">): string {
  if (bound === null) return "No bound on every position follows yet.";
  const subject = coset === undefined ? "Every position" : `Every position in the coset of "${coset}"`;
  const claim = `${subject} can be solved in at most ${bound} moves`;
  return assumptions.length > 0
    ? listed(`${claim}, given that:`, assumptions).join("\n")
    : `${claim}, with no assumptions.`;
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
  return [
    `The certificate holds${verdict.space ? ` for ${verdict.space} (${verdict.metric})` : ""}.`,
    ...levelClaims(verdict.levels ?? []),
    viewConclusion(verdict),
    ...listed("Taken from the run that made it, and not computed again:", verdict.unchecked),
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
