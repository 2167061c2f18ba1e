// This ranks the arrangements of the pieces in lexicographic order: all of them, or those that some thresholds keep.

import { MiB } from "../../../src/base/units.js";
import type { Core } from "../index.js";
import { ArrangementBatch, batchSizesOf } from "./arrangement-batch.js";
import { DIGIT_VALUES, digitsOf } from "./digits.js";
import { GraphSteps } from "./graph-steps.js";
import type { Ranking } from "./ranking.js";
import { edgeCountOf, type RankedGraph } from "./state-graph.js";

const MAX_TERM_BYTES = 48 * MiB;
/** An edge takes four bytes in a graph, and up to as many again for the endings of its node. */
const HEAP_BYTES_PER_EDGE = 8;

/** Tests whether the kernel can hold the states of a core, and make its moves. */
export function canArrange(core: Core): boolean {
  return (
    core.orbits.length > 0 &&
    core.orbits.every(({ kindOf }) => kindOf.length <= DIGIT_VALUES) &&
    !core.moves.flat().some(({ tears }) => tears?.length) &&
    ArrangementBatch.workspaceBytes(core, digitsOf(core)) <= MAX_TERM_BYTES
  );
}

/** The graph must have the least member of every class. Returns null if it is too large for the kernel. */
export function rankArrangements(core: Core, graph: RankedGraph): Ranking | null {
  const digits = digitsOf(core);
  const steps = new GraphSteps(graph, digits);
  if (!steps.fits) return null;
  const { stateBytes, keyBytes } = batchSizesOf(core, digits);
  const applying = digits.length * (0.5 + stateBytes / 32);
  return {
    size: graph.size,
    nanoseconds:
      8 +
      applying +
      steps.count * (steps.isCached ? 1 : 2) +
      (keyBytes > 0 ? 8 + applying + (digits.length * keyBytes) / 64 : 0),
    workspaceBytes: steps.workspaceBytes + ArrangementBatch.workspaceBytes(core, digits),
    heapBytes: HEAP_BYTES_PER_EDGE * edgeCountOf(graph.layers),
    meaning: [],
    firstRanks(slots, most) {
      let stems = [0];
      for (let slot = 0; slot < slots && stems.length <= most; slot++) {
        const colours = [...Array(graph.layers[slot].colours).keys()];
        stems = stems.flatMap((node) =>
          colours.flatMap((colour) =>
            graph.endingsBy(slot, node, colour) ? [graph.targetOf(slot, node, colour)] : [],
          ),
        );
      }
      if (stems.length > most) return null;
      const firsts = [0];
      for (const [stem, node] of stems.slice(0, -1).entries())
        firsts.push(firsts[stem] + graph.endings[slots][node]);
      return firsts;
    },
    rank: (state) => graph.rank(state),
    unrank: (rank) => graph.unrank(rank),
    createBatch: (workspace) => new ArrangementBatch(core, digits, steps, workspace),
  };
}
