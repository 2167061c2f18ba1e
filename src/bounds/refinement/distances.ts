// This file finds a shortest word, in all the moves, for each symmetry class of the square subgroup. Half
// turns alone need up to 15 moves, but a word may leave the subgroup and come back. With that, 13 moves of
// the half-turn metric suffice for all 15,752 classes, as in Fig. 6 of Kunkle and Cooperman. A refinement
// needs these lengths only as upper bounds, and its certificate holds the words.

import type { Tally } from "../../base/layout/index.js";
import type { Metric } from "../../base/metric.js";
import { GiB, MiB } from "../../base/units.js";
import { Workspace } from "../../base/workspace.js";
import { bestTailLength, prefixesFor, SubgroupSearch } from "../../counts/subgroup-search/index.js";
import { halfTurnCost, invertMoves, type Sequence, SOLVED, simplifyMoves } from "../../cube/index.js";
import { invert, keyOf, multiply, orbitOf } from "../../group/index.js";
import { type JobContext, type MemoryNeeds, ProgressMeter, shareMemory } from "../../jobs/index.js";
import { CubeGroup } from "./cube-group.js";
import { SquareSubgroup, type SubgroupElement } from "./subgroup.js";
import { packWords, unpackWords } from "./word-lists.js";

/** Raise this with any change to the form of the cached words. */
const REVISION = "1";
/** The search runs in the calling thread, beside the tables of the subgroup. */
const MEMORY_NEEDS: MemoryNeeds = {
  purpose: "to search the subgroup",
  sharedBytes: 368 * MiB,
  threadBytes: 0,
  leastFreeBytes: () => 128 * MiB,
};
const HALF_TURNS = [1, 4, 7, 10, 13, 16];

/** Words are offered by increasing length, so the first for each class is a shortest. */
class ShortestWords {
  readonly words: Sequence[] = [];
  private missing: number;
  private readonly isKnown: Uint8Array;

  constructor(
    private readonly group: CubeGroup,
    private readonly subgroup: SquareSubgroup,
  ) {
    this.missing = subgroup.elements.length;
    this.isKnown = new Uint8Array(subgroup.tableSize);
  }

  get isWhole(): boolean {
    return this.missing === 0;
  }

  has(element: SubgroupElement): boolean {
    return this.isKnown[this.subgroup.placeOf(element)] === 1;
  }

  /** Keeps the word if its class has none yet, and then tries its inverse, which is as long. */
  offer(word: Sequence): void {
    const { group, subgroup } = this;
    for (const either of [word, invertMoves(word)]) {
      const element = subgroup.elementOf(group.apply(either));
      if (this.has(element)) return;
      this.words.push(simplifyMoves(either));
      for (const member of subgroup.classOf(element)) {
        this.isKnown[subgroup.placeOf(member)] = 1;
        this.missing--;
      }
    }
  }
}

/** The corners have few enough positions near the identity to meet in the middle on plain permutations. */
function meetPlainly(group: CubeGroup, subgroup: SquareSubgroup, found: ShortestWords): void {
  const ball = new Map([[keyOf(SOLVED), { position: SOLVED, word: [] as Sequence }]]);
  const spheres = [[...ball.values()]];
  const outward = ({ position, word }: (typeof spheres)[0][0]): (typeof spheres)[0] =>
    group.steps.flatMap((move) => {
      const next = { position: multiply(position, group.turns[move]), word: [...word, move] };
      if (ball.has(keyOf(next.position))) return [];
      ball.set(keyOf(next.position), next);
      return [next];
    });
  for (let length = 1; !found.isWhole; length++) {
    if (length % 2 === 1) spheres.push(spheres[spheres.length - 1].flatMap(outward));
    for (const element of subgroup.elements) {
      const target = subgroup.positionOf(element);
      for (const { position, word } of spheres[length >> 1]) {
        if (found.has(element)) break;
        const rest = ball.get(keyOf(multiply(invert(position), target)))?.word;
        if (rest) found.offer([...word, ...rest]);
      }
    }
  }
}

/**
 * Lists the words of each length that end in the subgroup, until every class has one. Each length first tries
 * the words of the last with one more half turn. That usually covers the last and longest length, which then
 * needs no search.
 */
async function searchByLength(context: JobContext, group: CubeGroup, found: ShortestWords): Promise<void> {
  const { metric, halfTurns } = group;
  const bytes = Math.min(shareMemory(context.limits, MEMORY_NEEDS).freeBytes, 1.5 * GiB);
  const key = SOLVED.map((facelet) => Math.min(...orbitOf(facelet, halfTurns)));
  const search = new SubgroupSearch(
    new Workspace(bytes),
    { generators: halfTurns, key, factorsOf: (move) => [SOLVED, move] },
    metric,
  );
  // Every element is an even number of quarter turns.
  const stride = halfTurnCost(metric);
  for (let length = stride; !found.isWhole; length += stride) {
    for (const word of found.words.filter((known) => group.lengthOf(known) === length - stride)) {
      for (const move of HALF_TURNS) found.offer([...word, move]);
    }
    if (length === 1 || found.isWhole) continue;
    search.prepare(bestTailLength(metric, length, search.normalizer.length, bytes).tail);
    const prefixes = prefixesFor(search.normalizer, metric, length);
    const meter = new ProgressMeter(context.emit, {
      depth: length,
      activity: "subgroup",
      seconds: 0,
      products: 0,
    });
    for (const [place, prefix] of prefixes.entries()) {
      if (found.isWhole) break;
      search.listWords(length, prefix, (word) => {
        found.offer(word);
        return !found.isWhole;
      });
      meter.report((place + 1) / prefixes.length);
      await context.pause();
    }
  }
}

export async function shortestWords(
  context: JobContext,
  group: CubeGroup,
  subgroup: SquareSubgroup,
): Promise<Sequence[]> {
  const { cache } = context;
  const name = `${group.space}-subgroup-${group.metric}`;
  const cached = cache.find<Uint8Array>(name, REVISION);
  if (cached) return unpackWords(cached);
  const found = new ShortestWords(group, subgroup);
  found.offer([]);
  if (group.space === "square-cosets") await searchByLength(context, group, found);
  else meetPlainly(group, subgroup, found);
  cache.keep(name, REVISION, packWords(found.words));
  return found.words;
}

/** Counts the square subgroup's classes and elements at each distance from the identity. */
export async function subgroupLevels(context: JobContext, metric: Metric): Promise<Tally[]> {
  const group = new CubeGroup("square-cosets", metric);
  const squares = new SquareSubgroup(group);
  const words = await shortestWords(context, group, squares);
  const lengths = words.map((word) => group.lengthOf(word));
  return Array.from({ length: Math.max(...lengths) + 1 }, (_, depth) => {
    const classes = words.filter((_, place) => lengths[place] === depth);
    const members = classes.flatMap((word) => squares.classOf(squares.elementOf(group.apply(word))));
    return { count: classes.length, unreduced: members.length };
  });
}
