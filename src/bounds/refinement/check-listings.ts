// Whether the cosets that a certificate lists for a depth are all that lie there.

import { ProofError } from "../../base/errors.js";
import { formatCount } from "../../base/units.js";
import { type Sequence, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { type Permutation, StabilizerChain } from "../../group/index.js";
import type { RefinementCertificate } from "./certificate.js";
import { CosetList } from "./coset-list.js";
import type { CubeGroup } from "./cube-group.js";

export interface Listing {
  readonly depth: number;
  readonly words: readonly Sequence[];
}

/** Through this depth the checker finds the cosets by a search of its own. */
const OWN_DEPTH = 5;
/** And at every depth, in a space as small as the corners'. */
const MOST_OWN_COSETS = 1_000_000n;

/** Symmetry classes of cosets, each once. */
class Classes {
  /** The cosets in them. */
  size = 0n;
  private readonly positions: Permutation[] = [];
  private readonly list: CosetList;

  constructor(group: CubeGroup, capacity: number) {
    this.list = new CosetList(group, capacity, (place) => this.positions[place]);
  }

  has(position: Permutation): boolean {
    return this.list.find(position).length > 0;
  }

  /** Returns whether its class is new. */
  add(position: Permutation): boolean {
    if (this.has(position)) return false;
    const place = this.positions.push(position) - 1;
    this.list.add();
    this.size += BigInt(SYMMETRIES.length / this.list.matches(this.positions[place], place).length);
    return true;
  }
}

function classesOf(group: CubeGroup, words: readonly Sequence[]): Classes {
  const classes = new Classes(group, words.length);
  for (const word of words) classes.add(group.apply(word));
  return classes;
}

/** A position of each class at each depth, through `depth` or to the end. */
function searchTo(group: CubeGroup, depth: number, index: bigint): Permutation[][] {
  const seen = new Classes(group, Math.min(group.steps.length ** depth + 1, Number(index)));
  const isNew = (position: Permutation): boolean => seen.add(position);
  const levels = [[SOLVED].filter(isNew)];
  while (levels.length <= depth && seen.size < index)
    levels.push(
      levels[levels.length - 1].flatMap((position) =>
        group.steps.map((move) => group.apply([move], position)).filter(isNew),
      ),
    );
  return levels;
}

/** Throws a ProofError if a listing lacks a coset. Returns, in words, what only the run vouches for. */
export function uncheckedFacts(
  group: CubeGroup,
  { cosets, isComplete }: RefinementCertificate,
  listings: readonly Listing[],
): string[] {
  const index = new StabilizerChain(group.turns).order / group.subgroup.order;
  const isSmall = index <= MOST_OWN_COSETS;
  const ownDepth = isSmall
    ? Number.POSITIVE_INFINITY
    : Math.max(0, ...listings.map(({ depth }) => depth).filter((depth) => depth <= OWN_DEPTH));
  const own = searchTo(group, ownDepth, index);

  const facts: string[] = [];
  if (isComplete) {
    if (cosets.reduce((total, count) => total + count, 0n) !== index)
      throw new ProofError("the levels do not add up to the index of the subgroup");
    const isTooSteep = cosets.some(
      (count, depth) => count > (depth === 0 ? 1n : cosets[depth - 1] * BigInt(group.steps.length)),
    );
    if (isTooSteep || own.length > cosets.length)
      throw new ProofError(`some cosets lie deeper than ${cosets.length - 1}`);
    if (!isSmall) facts.push(`No coset lies deeper than ${cosets.length - 1}.`);
  }
  for (const { depth, words } of listings) {
    const classes = classesOf(group, words);
    const isAll =
      depth <= ownDepth
        ? own[depth]?.every((position) => classes.has(position))
        : classes.size === cosets[depth] && words.every((word) => group.lengthOf(word) === depth);
    if (!isAll) throw new ProofError(`the cosets that it lists are not those at depth ${depth}`);
    if (depth > ownDepth)
      facts.push(`The ${formatCount(classes.size)} cosets listed for depth ${depth} are all that lie there.`);
  }
  return facts;
}
