import { ProofError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import { formatCount } from "../base/units.js";
import { countCanonicalSequences } from "../cube/index.js";

/**
 * Each position within some distance is the end of a canonical sequence that is no longer. So a claim about more
 * positions than there are such sequences is false, whatever else it rests on. For the whole cube in half turns,
 * this rules out any bound below 18.
 */
export function checkCountingBound(metric: Metric, positions: bigint, bound: number, subject: string): void {
  let sequences = 0n;
  for (let length = 0; length <= bound && sequences < positions; length++)
    sequences += countCanonicalSequences(metric, length);
  if (sequences < positions)
    throw new ProofError(
      `${subject} has ${formatCount(positions)} positions, and ${bound} moves reach at most ${formatCount(sequences)}`,
    );
}
