// This picks the thresholds of thresholds.ts, and an order of the slots that keeps their graph small. A poor choice
// costs room or time, and can never change a count.

import { sum } from "../../../src/base/arithmetic.js";
import { seededRandom } from "../../../src/base/random.js";
import { bisect } from "../../../src/base/ranges.js";
import { keyWeightsOf } from "../image-keys.js";
import { type Core, slotsOf } from "../index.js";
import type { RankedGraph } from "./state-graph.js";
import type { Word } from "./thresholds.js";

const SAMPLES = 2000;
/** Only some samples supply candidates. The others show what those do for states that they did not come from. */
const SAMPLES_PER_CANDIDATE = 8;
const MOST_THRESHOLDS = 32;
/** A threshold that is longer by a bit of information has a larger graph, so its gain counts for this much. */
const DISCOUNT_PER_BIT = 0.8;
/** Keys must be exact numbers. */
const MOST_KEYS = 2 ** 48;

/**
 * Orders the slots of each orbit so that the windows of `length` slots are read soon after they are opened. The first
 * window takes the slots that make its images overlap most, as neighbours on a ring do. Then each next slot is the one
 * that lies in the fullest windows. If `seeksBlocks`, the first window may be one that other images cover exactly.
 */
function slotsByWindows({ orbits, symmetries }: Core, length: number, seeksBlocks: boolean): number[] {
  const order: number[] = [];
  const isPlaced = symmetries[0].sources.map(() => false);
  const fullness = (window: readonly number[], slot: number): number =>
    sum(symmetries, ({ sources }) => {
      const placed = sum(window, (place) => Number(isPlaced[sources[place]] || sources[place] === slot));
      return !seeksBlocks && order.length < length && placed === window.length ? 0 : 3 ** placed;
    });
  for (const orbit of orbits) {
    let left = slotsOf(orbit);
    while (left.length > 0) {
      const scores = left.map((slot) => {
        // A slot that the symmetries fix tells nothing about the images, and would overlap best of all.
        const images = new Set(symmetries.map(({ sources }) => sources[slot])).size;
        if (order.length >= length) return fullness(order.slice(0, length), slot);
        return order.length === 0 ? images : images * fullness([...order, slot], slot);
      });
      const best = left[scores.indexOf(Math.max(...scores))];
      order.push(best);
      isPlaced[best] = true;
      left = left.filter((slot) => slot !== best);
    }
  }
  return order;
}

/** No one order is best for all puzzles. The last of these is the file's own, which often follows the puzzle's shape. */
export function slotOrdersFor(core: Core, length: number): number[][] {
  const orders = [true, false].map((seeksBlocks) => slotsByWindows(core, length, seeksBlocks));
  orders.push([...core.orbitOf.keys()]);
  return [...new Map(orders.map((order) => [String(order), order])).values()];
}

/** A sample is a random class, as the sorted keys of its members. It keeps those that are below `ceiling`. */
interface Sample {
  readonly keys: Float64Array;
  ceiling: number;
  kept: number;
}

interface Candidate {
  readonly key: number;
  readonly discount: number;
  /** This is from when the candidate was last tried. It can only have fallen since. */
  worth: number;
}

function countBelow({ keys }: Sample, key: number): number {
  return bisect(keys.length, (place) => keys[place] >= key);
}

/** Each threshold in turn is the one that drops the most members of some random classes. */
export class ThresholdChooser {
  /** A word is handled as its key (see ../image-keys.ts), as if it were padded with zeroes. */
  private readonly weights: number[];
  private readonly keyCount: number;
  /** These are in the order of their least keys. */
  private readonly samples: Sample[];
  private readonly candidates: Candidate[];
  /** These are the thresholds so far. `slackBefore` is the mean number of members that a sample kept without each. */
  private readonly chosen: { key: number; slackBefore: number }[] = [];

  constructor(core: Core, arrangements: RankedGraph) {
    const { symmetries } = core;
    const weights = keyWeightsOf(core, MOST_KEYS);
    [this.weights, this.keyCount] = [weights, weights[0] * core.orbits[0].kindOf.length];
    const random = seededRandom(1);
    this.samples = Array.from({ length: SAMPLES }, () => {
      const state = arrangements.unrank(Math.floor(random() * arrangements.size));
      const keys = new Float64Array(symmetries.length);
      symmetries.forEach(({ sources, tables }, symmetry) => {
        for (let place = 0; place < weights.length; place++)
          keys[symmetry] += weights[place] * tables[place][state[sources[place]]];
      });
      return { keys: keys.sort(), ceiling: this.keyCount, kept: keys.length };
    }).sort((a, b) => a.keys[0] - b.keys[0]);
    this.candidates = this.candidateKeys().map((key) => ({
      key,
      discount: DISCOUNT_PER_BIT ** Math.log2(this.keyCount / weights[this.wordOf(key).length - 1]),
      worth: Number.POSITIVE_INFINITY,
    }));
  }

  /** Returns enough thresholds to keep about `slack` members of a class, if it can. */
  choose(slack: number): Word[] {
    while (this.chosen.length < MOST_THRESHOLDS && this.slack > slack && this.addBest());
    return this.chosen
      .filter(({ slackBefore }) => slackBefore > slack)
      .toSorted((a, b) => a.key - b.key)
      .map(({ key }) => this.wordOf(key));
  }

  private get slack(): number {
    return sum(this.samples, ({ kept }) => kept) / SAMPLES;
  }

  /**
   * The shortest words that part the least member of a class from the next are the ones just above the first and
   * just below the second. Their prefixes part it from fewer members, but serve more classes.
   */
  private candidateKeys(): number[] {
    const found = new Set<number>();
    for (const { keys } of this.samples.filter((_, place) => place % SAMPLES_PER_CANDIDATE === 0)) {
      for (const weight of this.weights) {
        const [above, below] = [keys[0] - (keys[0] % weight) + weight, keys[1] - (keys[1] % weight)];
        found.add(above).add(below);
        if (below >= above) break;
      }
    }
    return [...found].filter((key) => key > 0 && key < this.keyCount);
  }

  /** Returns false if no candidate drops anything. */
  private addBest(): boolean {
    let best = { key: 0, worth: 0 };
    for (const candidate of this.candidates.sort((a, b) => b.worth - a.worth || 0)) {
      if (candidate.worth <= best.worth) break;
      const dropped = sum(this.affectedBy(candidate.key), (one) => one.kept - countBelow(one, candidate.key));
      candidate.worth = dropped * candidate.discount;
      if (candidate.worth > best.worth) best = candidate;
    }
    if (best.worth === 0) return false;
    const { key } = best;
    this.chosen.push({ key, slackBefore: this.slack });
    for (const sample of this.affectedBy(key)) [sample.ceiling, sample.kept] = [key, countBelow(sample, key)];
    return true;
  }

  /** A threshold affects only the classes whose least members lie between it and the threshold before it. */
  private affectedBy(key: number): Sample[] {
    const { samples } = this;
    return samples.slice(
      bisect(SAMPLES, (place) => samples[place].ceiling > key),
      bisect(SAMPLES, (place) => samples[place].keys[0] >= key),
    );
  }

  private wordOf(key: number): Word {
    const word: number[] = [];
    for (let rest = key; rest > 0; rest %= this.weights[word.length - 1])
      word.push(Math.floor(rest / this.weights[word.length]));
    return word;
  }
}
