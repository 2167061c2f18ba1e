import { SetSolver } from "../bounds/sets/index.js";
import type { Certificate, Conclusion } from "../check/certificate.js";
import { type CheckedCertificate, checkCertificate, type Pace, type SetSolving } from "../check/index.js";
import { spellMoves } from "../cube/index.js";
import { type JobContext, ProgressMeter } from "../jobs/index.js";
import { call } from "./call.js";
import type { LocalOptions } from "./options.js";
import { type SetsProof, spellSets } from "./sets.js";

export interface CheckOptions extends LocalOptions {
  /** For a proof by sets: solve each set again, in place of trusting its stated bound. */
  readonly solveAgain?: boolean;
}

export interface Verdict extends Conclusion {
  readonly kind: Certificate["kind"];
  /** What the program computed when it made the certificate, and this check has not computed again. */
  readonly unchecked: readonly string[];
  /** Only a proof by sets has this: each set, and its bound. */
  readonly sets?: SetsProof["sets"];
  /** Only a refinement has these: its space, its metric, and the moves that the subgroup needs. */
  readonly space?: string;
  readonly metric?: string;
  readonly subgroupDiameter?: number;
  /** For a refinement of one coset: a word that leads to it. The bound is then of its elements alone. */
  readonly coset?: string;
  readonly levels?: readonly { readonly depth: number; readonly bound: number; readonly left: bigint }[];
}

function paceFor(context: JobContext): Pace {
  let meter: ProgressMeter | undefined;
  return (depth, fraction) => {
    if (fraction === 0)
      meter = new ProgressMeter(context.emit, { depth, activity: "check", seconds: 0, products: 0 });
    else meter?.report(fraction);
    return context.pause();
  };
}

function verdictOf(checked: CheckedCertificate): Verdict {
  const { kind, bound, assumptions, unchecked } = checked;
  if (kind === "sets")
    return { kind, assumptions, bound, unchecked, sets: spellSets(checked.certificate.sets) };
  const { certificate, subgroupDiameter, coset, levels } = checked;
  return {
    bound,
    assumptions,
    subgroupDiameter,
    unchecked,
    kind,
    space: certificate.space,
    metric: certificate.metric,
    ...(coset && { coset: spellMoves(coset) }),
    levels: levels.map((level) => ({ ...level, left: BigInt(level.left) })),
  };
}

/** Verifies a certificate. It rejects with a ProofError if the claim does not follow. */
export function check(path: string, options: CheckOptions = {}): Promise<Verdict> {
  return call(options, async (context) => {
    let solver: SetSolver | undefined;
    const solving: SetSolving = {
      isWithin(position, bound) {
        solver ??= new SetSolver(context, true);
        return solver.isWithin(position, bound);
      },
      onSolved: (place, count, bound) =>
        context.note(`Set ${place + 1} of ${count} lies within ${bound} moves.`),
    };
    try {
      return verdictOf(
        await checkCertificate(path, paceFor(context), options.solveAgain ? solving : undefined),
      );
    } finally {
      await solver?.close();
    }
  });
}
