// A move is a sum with one term for each digit of a state (see digits.ts): a vector with what that digit gives to
// every digit of the product. So is a symmetry, and so are the keys of a state's images (see ../image-keys.ts).

import { roundUp } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { KiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { invert } from "../../../src/group/index.js";
import { keyBytesOf, keyWeightsOf, NO_KEY } from "../image-keys.js";
import { type Condition, type Core, type CoreCase, conditionsOf } from "../index.js";
import { DIGIT_VALUES, forEachColour, type Span, weightIn } from "./digits.js";
import type { GraphSteps } from "./graph-steps.js";
import type { RankingBatch } from "./ranking.js";

interface Constants {
  readonly VECTOR_BYTES: number;
  readonly SYMMETRIES_BYTES: number;
}

interface Kernel extends Constants {
  apply(
    states: Address,
    count: number,
    stateBytes: number,
    digits: number,
    terms: Address,
    out: Address,
  ): void;
  keepLawful(products: Address, count: number, stateBytes: number, digits: number): number;
  writeSymmetries(
    record: Address,
    terms: Address,
    termBytes: number,
    keyTerms: Address,
    keyBytes: number,
    keys: Address,
    spare: Address,
  ): void;
  leastImages(
    states: Address,
    count: number,
    stateBytes: number,
    digits: number,
    symmetries: Address,
    ties: Address,
    out: Address,
    fixers: Address,
  ): void;
  listTies(
    states: Address,
    count: number,
    stateBytes: number,
    digits: number,
    symmetries: Address,
    ties: Address,
    images: Address,
    fixers: Address,
    out: Address,
  ): void;
}

/** Returns the sizes of a state, of the terms of one move, and of the keys of one state. */
export function batchSizesOf(
  core: Core,
  digits: readonly Span[],
): { stateBytes: number; termBytes: number; keyBytes: number } {
  const { VECTOR_BYTES } = kernelConstants<Constants>("arrangements");
  // The byte after the digits counts the rules that a product breaks.
  const stateBytes = roundUp(digits.length + 1, VECTOR_BYTES);
  return {
    stateBytes,
    termBytes: digits.length * DIGIT_VALUES * stateBytes,
    keyBytes: keyBytesOf(core),
  };
}

export class ArrangementBatch implements RankingBatch {
  readonly stateBytes: number;
  readonly unrank: RankingBatch["unrank"];
  private readonly rank: (states: Address, count: number, ranks: Address) => void;
  private readonly kernel: Kernel;
  private readonly moves: Address[][];
  private readonly hasRules: boolean;
  private readonly symmetries: { record: Address; ties: Address; images: Address } | null;
  /** This gives each slot's digit. */
  private readonly digitOf: number[];

  /** This leaves out the tables of the steps. */
  static workspaceBytes(core: Core, digits: readonly Span[]): number {
    const { stateBytes, termBytes, keyBytes } = batchSizesOf(core, digits);
    return (
      (core.moves.flat().length + core.symmetries.length) * (termBytes + 128) +
      keyBytes * (digits.length * DIGIT_VALUES + CHUNK_ENTRIES) +
      8 * stateBytes * (CHUNK_ENTRIES + 4) +
      256 * KiB
    );
  }

  constructor(
    private readonly core: Core,
    private readonly digits: readonly Span[],
    steps: GraphSteps,
    private readonly workspace: Workspace,
  ) {
    const { stateBytes, termBytes } = batchSizesOf(core, digits);
    this.stateBytes = stateBytes;
    this.kernel = workspace.kernelWithConstants("arrangements");
    ({ rank: this.rank, unrank: this.unrank } = steps.createRanker(workspace, stateBytes));
    this.digitOf = digits.flatMap(({ slots }, digit) => new Array<number>(slots).fill(digit));
    this.moves = core.moves.map((cases) =>
      cases.map((one) => this.writeTerms(workspace.allocateZeroed(termBytes), one, core.illegal)),
    );
    this.hasRules = conditionsOf(core).length > 0;
    this.symmetries = core.symmetries.length > 1 ? this.writeSymmetries() : null;
  }

  move(states: Address, count: number, move: number, out: Address): number {
    const { kernel, stateBytes, digits } = this;
    let found = 0;
    for (const terms of this.moves[move]) {
      const products = out + found * stateBytes;
      kernel.apply(states, count, stateBytes, digits.length, terms, products);
      found += this.hasRules ? kernel.keepLawful(products, count, stateBytes, digits.length) : count;
    }
    return found;
  }

  rankClasses(states: Address, count: number, ranks: Address, fixers: Address, tieList?: Address): void {
    const { kernel, symmetries, stateBytes, digits } = this;
    if (symmetries) {
      const { record, ties, images } = symmetries;
      kernel.leastImages(states, count, stateBytes, digits.length, record, ties, images, fixers);
      if (tieList)
        kernel.listTies(states, count, stateBytes, digits.length, record, ties, images, fixers, tieList);
    }
    this.rank(symmetries?.images ?? states, count, ranks);
  }

  /** Fills a table of zeroes with the terms of a move or a symmetry, and returns it. */
  private writeTerms(
    terms: Address,
    { transform, when }: Pick<CoreCase, "transform" | "when">,
    illegal: readonly Condition[],
  ): Address {
    const { digits, digitOf, stateBytes } = this;
    const { u8 } = this.workspace;
    const destinations = invert(transform.sources);
    const weights = digitOf.map((digit, slot) => weightIn(digits[digit], slot));
    forEachColour(digits, (digit, value, source, colour) => {
      const term = terms + (digit * DIGIT_VALUES + value) * stateBytes;
      const slot = destinations[source];
      const image = transform.tables[slot][colour];
      u8[term + digitOf[slot]] += image * weights[slot];
      const isBarred = when?.slot === source && !when.colours[colour];
      if (isBarred || illegal.some((rule) => rule.slot === slot && rule.colours[image]))
        u8[term + digits.length] = 1;
    });
    return terms;
  }

  private writeSymmetries(): NonNullable<ArrangementBatch["symmetries"]> {
    const { core, digits, kernel, workspace } = this;
    const { stateBytes, termBytes, keyBytes } = batchSizesOf(core, digits);
    const terms = workspace.allocateZeroed(termBytes * core.symmetries.length);
    const lanes = keyBytes / 2;
    const keyTerms = new Uint16Array(digits.length * DIGIT_VALUES * lanes);
    const weights = keyWeightsOf(core, NO_KEY);
    core.symmetries.forEach((transform, symmetry) => {
      this.writeTerms(terms + termBytes * symmetry, { transform }, []);
      const destinations = invert(transform.sources);
      forEachColour(digits, (digit, value, source, colour) => {
        const slot = destinations[source];
        if (slot < weights.length)
          keyTerms[(digit * DIGIT_VALUES + value) * lanes + symmetry] +=
            weights[slot] * transform.tables[slot][colour];
      });
    });
    for (let value = 0; value < DIGIT_VALUES; value++)
      keyTerms.fill(NO_KEY, value * lanes + core.symmetries.length, (value + 1) * lanes);
    const [record, keys, spare] = [kernel.SYMMETRIES_BYTES, keyBytes, stateBytes].map((bytes) =>
      workspace.allocate(bytes),
    );
    kernel.writeSymmetries(record, terms, termBytes, workspace.copyIn(keyTerms), keyBytes, keys, spare);
    // A state's ties take a bit for each key.
    const [ties, images] = [lanes / 8, stateBytes].map((bytes) => workspace.allocate(bytes * CHUNK_ENTRIES));
    return { record, ties, images };
  }
}
