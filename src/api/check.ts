import { setImmediate as nextTurn } from "node:timers/promises";
import { ProofError } from "../base/errors.js";
import {
  type Conclusion,
  checkRefinement,
  type Pace,
  type RefinementCertificate,
} from "../bounds/refinement/index.js";
import { spellMoves } from "../cube/index.js";
import { ProgressMeter } from "../engine/index.js";
import { type Certificate, readCertificate } from "./certificates.js";
import { Call } from "./environment.js";
import type { LocalOptions } from "./options.js";
import { checkSets, type SetsProof, spellSets } from "./sets.js";

export interface CheckOptions extends LocalOptions {
  /** For a proof by sets: solve each of them again. */
  readonly solveAgain?: boolean;
}

export interface Verdict extends Conclusion {
  readonly kind: Certificate["kind"];
  /** What the program computed when it made the certificate, and this check has not computed again. */
  readonly unchecked: readonly string[];
  /** For a proof by sets. */
  readonly sets?: SetsProof["sets"];
  /** For a refinement. */
  readonly space?: string;
  readonly metric?: string;
  readonly subgroupDiameter?: number;
  /** For a refinement of one coset: a word that leads to it. The bound is then of its elements alone. */
  readonly coset?: string;
  readonly levels?: readonly { readonly depth: number; readonly bound: number; readonly left: bigint }[];
}

function paceFor(call: Call, { signal }: CheckOptions): Pace {
  let meter: ProgressMeter | undefined;
  return async (depth, fraction) => {
    if (fraction === 0)
      meter = new ProgressMeter(call.emit, { depth, activity: "check", seconds: 0, products: 0 });
    else meter?.report(fraction);
    await nextTurn();
    signal?.throwIfAborted();
  };
}

async function verdictOnRefinement(certificate: RefinementCertificate, pace: Pace): Promise<Verdict> {
  const { kind, space, metric } = certificate;
  const { coset, levels, ...checked } = await checkRefinement(certificate, pace);
  return {
    ...checked,
    kind,
    space,
    metric,
    ...(coset && { coset: spellMoves(coset) }),
    levels: levels.map((level) => ({ ...level, left: BigInt(level.left) })),
  };
}

/** Verifies a certificate. It rejects with a ProofError if the claim does not follow. */
export function check(path: string, options: CheckOptions = {}): Promise<Verdict> {
  return Call.run(options, async (call) => {
    try {
      const certificate = readCertificate(path);
      const verdict: Verdict =
        certificate.kind === "refinement"
          ? await verdictOnRefinement(certificate, paceFor(call, options))
          : {
              kind: certificate.kind,
              assumptions: [],
              ...(await checkSets(call, certificate, options)),
              sets: spellSets(certificate.sets),
            };
      if (verdict.bound !== certificate.bound)
        throw new ProofError(`it claims the bound ${certificate.bound}, and proves ${verdict.bound}`);
      if (String(verdict.assumptions) !== String(certificate.assumptions))
        throw new ProofError("it rests on other assumptions than it states");
      return verdict;
    } catch (error) {
      throw error instanceof ProofError ? new ProofError(`${path} is rejected: ${error.message}.`) : error;
    }
  });
}
