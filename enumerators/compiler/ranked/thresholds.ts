// A class is stored at the rank of its least member, in lexicographic order. This file describes a set of states
// that holds all the least members and few others, so that only those need ranks. It serves any symmetries, even
// the rotations of a ring, which keep no few slots together.
//
// The exact condition, that no image of a state is less than the state, needs a graph about as large as the list
// of classes. So it is rounded. A "threshold" is a short word of colours, and there are a few of them. A state's
// own threshold is the greatest one that is not above it. The state is kept if none of its images is below that.
//
// For example, let a ring of beads have the thresholds 0001, 001 and 01. A state that begins 0001 is kept if it has no
// run of four zeroes, and one that begins 001 if it has no run of three. A rotation that begins in a shorter run than
// the longest is thus dropped.
//
// The graph of the kept states reads the slots in order. Its node holds the state's threshold, and how each image
// compares with that so far. An image has its first few colours from a few slots, which are its "window". Most
// windows are settled soon after they are opened, so the nodes are few.

import { invert, type WorkLimit } from "../../../src/group/index.js";
import type { Core } from "../index.js";
import { type Layer, minimize, NO_EDGE, type StateGraph } from "./state-graph.js";

/** A word gives the colours of the first few slots. */
export type Word = readonly number[];

/**
 * A comparison of an image with a threshold is the number `2 * length + needsMore`. Only the unread places among the
 * first `length` still matter. If `needsMore` is 1, a later place is too small, so a tie in those is not enough.
 */
const PASSED = 0;
const FAILED = 1;

/** A node that has read too few slots to know its threshold has only its `word`. */
type GraphNode = { word: Word } | { threshold: number; comparisons: readonly number[] };

/** Tests whether every state that begins with the word is at least the threshold, none is, or it is too soon to say. */
function reaches(word: Word, threshold: Word): boolean | null {
  const place = threshold.findIndex((colour, at) => colour !== (word[at] ?? 0));
  if (place < 0) return true;
  return place < word.length ? word[place] > threshold[place] : null;
}

class ThresholdReader {
  /** For each symmetry, this gives the place in the image to which each slot goes. */
  private readonly places: (readonly number[])[];
  private readonly colourCounts: number[];

  /** The thresholds are in increasing order, and the first is empty. */
  constructor(
    private readonly core: Core,
    private readonly thresholds: readonly Word[],
  ) {
    this.places = core.symmetries.map(({ sources }) => invert(sources));
    this.colourCounts = core.orbitOf.map((orbit) => core.orbits[orbit].kindOf.length);
  }

  /** Returns the node that follows when a slot has this colour, or null if the state is then dropped. */
  follow(node: GraphNode, slot: number, colour: number): GraphNode | null {
    if ("threshold" in node) {
      const comparisons = [...node.comparisons];
      const isKept = this.compare(comparisons, this.thresholds[node.threshold], slot, colour);
      return isKept ? { threshold: node.threshold, comparisons } : null;
    }
    const word = [...node.word, colour];
    const verdicts = this.thresholds.map((threshold) => reaches(word, threshold));
    if (verdicts.includes(null)) return { word };
    const threshold = verdicts.lastIndexOf(true);
    const least = this.thresholds[threshold];
    const comparisons = this.places.map((_, symmetry) => this.settled(2 * least.length, least, symmetry, -1));
    const isKept = word.every((read, place) => this.compare(comparisons, least, place, read));
    return isKept ? { threshold, comparisons } : null;
  }

  /** Updates the comparisons with one more slot, and returns false if one of them fails. */
  private compare(comparisons: number[], threshold: Word, slot: number, colour: number): boolean {
    for (let symmetry = 0; symmetry < comparisons.length; symmetry++) {
      const place = this.places[symmetry][slot];
      if (place >= comparisons[symmetry] >> 1) continue;
      const image = this.core.symmetries[symmetry].tables[place][colour];
      const comparison =
        image === threshold[place] ? comparisons[symmetry] : 2 * place + Number(image < threshold[place]);
      comparisons[symmetry] = this.settled(comparison, threshold, symmetry, slot);
      if (comparisons[symmetry] === FAILED) return false;
    }
    return true;
  }

  /** Shortens a comparison until its last place is unread and can change the outcome. Equal ones then look alike. */
  private settled(comparison: number, threshold: Word, symmetry: number, lastRead: number): number {
    const { sources } = this.core.symmetries[symmetry];
    const needsMore = comparison % 2;
    let last = (comparison >> 1) - 1;
    while (
      last >= 0 &&
      (sources[last] <= lastRead || threshold[last] === (needsMore ? this.colourCounts[last] - 1 : 0))
    )
      last--;
    return last < 0 ? (needsMore ? FAILED : PASSED) : 2 * (last + 1) + needsMore;
  }
}

/** A layer may have 10^5 nodes with hundreds of comparisons each, so it holds them as strings, a byte for each. */
function keyOfNode(node: GraphNode): string {
  return "word" in node
    ? String.fromCharCode(0, ...node.word)
    : String.fromCharCode(1 + node.threshold, ...node.comparisons);
}

function nodeOfKey(key: string): GraphNode {
  const numbers: number[] = [];
  for (let place = 1; place < key.length; place++) numbers.push(key.charCodeAt(place));
  return key.charCodeAt(0) === 0
    ? { word: numbers }
    : { threshold: key.charCodeAt(0) - 1, comparisons: numbers };
}

/**
 * Makes the graph of the lists of colours that the thresholds keep, whatever pieces they have. The thresholds must
 * increase. Returns null if there would be more than `mostEdges`.
 */
export function thresholdGraph(
  core: Core,
  thresholds: readonly Word[],
  mostEdges: number,
  limit: WorkLimit,
): StateGraph | null {
  const reader = new ThresholdReader(core, [[], ...thresholds]);
  const layers: Layer[] = [];
  let nodes = [keyOfNode({ word: [] })];
  let edges = 0;
  for (const [slot, orbit] of core.orbitOf.entries()) {
    const colours = core.orbits[orbit].kindOf.length;
    edges += nodes.length * colours;
    if (edges > mostEdges) return null;
    limit.spend(nodes.length * colours * (100 + 4 * core.symmetries.length));
    const next = new Int32Array(nodes.length * colours).fill(NO_EDGE);
    const numbers = new Map<string, number>();
    nodes.forEach((ownKey, number) => {
      const node = nodeOfKey(ownKey);
      for (let colour = 0; colour < colours; colour++) {
        const target = reader.follow(node, slot, colour);
        if (!target) continue;
        const key = keyOfNode(target);
        if (!numbers.has(key)) numbers.set(key, numbers.size);
        next[number * colours + colour] = numbers.get(key) as number;
      }
    });
    layers.push({ colours, next });
    nodes = [...numbers.keys()];
  }
  return minimize(layers);
}
