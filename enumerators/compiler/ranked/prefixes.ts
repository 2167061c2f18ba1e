// This makes the graph (see state-graph.ts) of all the arrangements of a core's pieces. The ways to finish an
// arrangement depend only on which pieces are left to place, on the sum of the twists so far, and on the parities
// so far. Prefixes that agree in those share one node. For 17 black beads and 17 white ones, there are 324 nodes.

import { type Core, fixedTwistSums } from "../index.js";
import type { ParityLaws } from "../parity-laws.js";
import { type Layer, NO_EDGE, type StateGraph } from "./state-graph.js";

const MAX_PREFIXES = 2 ** 18;

interface Prefix {
  /** This counts the pieces of each kind that are left in the current orbit. */
  readonly left: readonly number[];
  /** This holds those counts as the digits of one number. */
  readonly code: number;
  readonly twists: number;
  /** This has the bits of `ParityLaws`, for the pieces so far. */
  readonly parities: number;
}

/**
 * Returns null if there are too many nodes. An orbit whose sum of twists never changes has only the arrangements
 * with that sum. If there are `laws`, only the arrangements that obey them are in the graph.
 */
export function arrangementGraph(core: Core, laws: ParityLaws | null): StateGraph | null {
  const fixedSums = fixedTwistSums(core);
  const layers: Layer[] = [];
  let prefixes: Prefix[] = [{ left: [], code: 0, twists: 0, parities: 0 }];
  let nodeCount = 1;
  for (const [number, orbit] of core.orbits.entries()) {
    const { kinds, kindOf, orientations, pieces } = orbit;
    const modulus = fixedSums[number] === null ? 1 : orientations;
    const wantedTwists = fixedSums[number] ?? 0;
    const parityBit = laws?.bitOfOrbit[number] ?? 0;
    const weights = [1];
    for (const [kind, { count }] of kinds.entries()) weights.push(weights[kind] * (count + 1));
    const codeCount = weights[kinds.length];
    if (nodeCount + codeCount - 1 > MAX_PREFIXES) return null;
    const full = kinds.map(({ count }) => count);
    prefixes = prefixes.map(({ parities }) => ({ left: full, code: codeCount - 1, twists: 0, parities }));

    for (let placed = 1; placed <= pieces; placed++) {
      const endsOrbit = placed === pieces;
      const endsState = endsOrbit && number === core.orbits.length - 1;
      const next = new Int32Array(prefixes.length * kindOf.length).fill(NO_EDGE);
      const numbers = new Map<number, number>();
      const longer: Prefix[] = [];
      prefixes.forEach((prefix, node) => {
        // Each lesser piece that is left will come later, and so makes an inversion with this one.
        let inversions = 0;
        kinds.forEach(({ first, modulus: colours }, kind) => {
          if (prefix.left[kind] === 0) return;
          const parities = prefix.parities ^ (inversions++ % 2 ? parityBit : 0);
          if (endsState && laws && !laws.allowed.has(parities)) return;
          const code = prefix.code - weights[kind];
          for (let twist = 0; twist < colours; twist++) {
            const twists = (prefix.twists + twist) % modulus;
            if (endsOrbit && twists !== wantedTwists) continue;
            const key = (parities * modulus + twists) * codeCount + code;
            if (!numbers.has(key)) {
              numbers.set(key, longer.length);
              longer.push({ left: prefix.left.with(kind, prefix.left[kind] - 1), code, twists, parities });
            }
            next[node * kindOf.length + first + twist] = numbers.get(key) as number;
          }
        });
      });
      nodeCount += longer.length;
      if (nodeCount > MAX_PREFIXES) return null;
      layers.push({ colours: kindOf.length, next });
      prefixes = longer;
    }
  }
  return layers;
}
