// This ranks every arrangement of the pieces, by the graph of prefixes.ts. To be quick, the kernel handles as
// many slots at once as fit in a byte, which it calls a digit. A digit holds eight beads of two colours, so 34
// beads are ranked in five look-ups. A move is a sum with one term for each digit of the state: a vector with
// what that digit gives to every digit of the product.

import { roundUp, sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, MAX_LINEAR_SIZE } from "../../../src/base/layout/index.js";
import { MiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { invert } from "../../../src/group/index.js";
import {
  type Condition,
  type Core,
  type CoreCase,
  type CoreState,
  conditionsOf,
  unreachable,
} from "../index.js";
import { listPrefixes, type PrefixNode } from "./prefixes.js";
import type { Ranking, RankingBatch } from "./ranking.js";

interface Constants {
  readonly DIGIT_VALUES: number;
  readonly NODE_BYTES: number;
  readonly NODE_BITS: number;
  readonly VECTOR_BYTES: number;
  readonly PATH_STEP_BYTES: number;
}

interface Kernel extends Constants {
  writeEdge(nodes: Address, node: number, value: number, offset: number, next: number): void;
  unrank(
    ranks: Address,
    count: number,
    states: Address,
    stateBytes: number,
    digits: number,
    nodes: Address,
    path: Address,
  ): void;
  apply(
    states: Address,
    count: number,
    stateBytes: number,
    digits: number,
    terms: Address,
    out: Address,
  ): void;
  keepLesser(states: Address, others: Address, count: number, stateBytes: number): void;
  keepLawful(products: Address, count: number, stateBytes: number, digits: number): number;
  rank(
    states: Address,
    count: number,
    stateBytes: number,
    digits: number,
    nodes: Address,
    ranks: Address,
  ): void;
}

const MAX_PREFIXES = 2 ** 16;
const MAX_TABLE_BYTES = 48 * MiB;

/** A digit holds the colours of consecutive slots of one orbit, the first as its most significant part. */
interface Digit {
  readonly firstSlot: number;
  readonly slots: number;
  readonly colours: number;
}

function digitsOf({ orbits }: Core, digitValues: number): Digit[] {
  return orbits.flatMap(({ firstSlot, pieces, kindOf: { length: colours } }) => {
    let most = 1;
    while (colours ** (most + 1) <= digitValues && most < pieces) most++;
    // A short digit comes first. The last is then full, and sorted ranks mostly differ only there.
    const digits: Digit[] = [];
    for (let end = pieces; end > 0; end -= most)
      digits.unshift({ firstSlot: firstSlot + Math.max(0, end - most), slots: Math.min(most, end), colours });
    return digits;
  });
}

function coloursOfValue({ slots, colours }: Digit, value: number): number[] {
  return Array.from(
    { length: slots },
    (_, place) => Math.floor(value / colours ** (slots - 1 - place)) % colours,
  );
}

class ArrangementBatch implements RankingBatch {
  private readonly kernel: Kernel;
  private readonly nodes: Address;
  private readonly path: Address;
  private readonly moves: Address[][];
  private readonly symmetries: Address[];
  private readonly imageLists: Address[];
  private readonly hasRules: boolean;
  /** This gives each slot's digit, and what one more in its colour adds to that digit. */
  private readonly places: { digit: number; weight: number }[];
  /** This gives the colours that each value of each digit stands for. */
  private readonly values: number[][][];

  constructor(
    core: Core,
    private readonly digits: readonly Digit[],
    layers: readonly PrefixNode[][],
    readonly stateBytes: number,
    private readonly workspace: Workspace,
  ) {
    this.kernel = workspace.kernelWithConstants("arrangements");
    this.places = digits.flatMap(({ slots, colours }, digit) =>
      Array.from({ length: slots }, (_, place) => ({ digit, weight: colours ** (slots - 1 - place) })),
    );
    this.values = digits.map((digit) =>
      Array.from({ length: digit.colours ** digit.slots }, (_, value) => coloursOfValue(digit, value)),
    );
    this.nodes = this.writeNodes(layers);
    this.path = workspace.allocate(this.kernel.PATH_STEP_BYTES * (digits.length + 1));
    this.moves = core.moves.map((cases) => cases.map((one) => this.writeTerms(one, core.illegal)));
    this.hasRules = conditionsOf(core).length > 0;
    this.symmetries = core.symmetries.map((transform) => this.writeTerms({ transform }, []));
    this.imageLists = [0, 0].map(() => workspace.allocate(stateBytes * (CHUNK_ENTRIES + 4)));
  }

  unrank(ranks: Address, count: number, states: Address): void {
    this.kernel.unrank(ranks, count, states, this.stateBytes, this.digits.length, this.nodes, this.path);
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

  applySymmetry(states: Address, count: number, symmetry: number, out: Address): void {
    this.kernel.apply(states, count, this.stateBytes, this.digits.length, this.symmetries[symmetry], out);
  }

  leastMembers(states: Address, count: number): Address {
    let least = states;
    for (let symmetry = 1; symmetry < this.symmetries.length; symmetry++) {
      // The two lists take turns, so that the images never overwrite the least states so far.
      const images = this.imageLists[symmetry % 2];
      this.applySymmetry(states, count, symmetry, images);
      this.kernel.keepLesser(images, least, count, this.stateBytes);
      least = images;
    }
    return least;
  }

  rank(states: Address, count: number, ranks: Address): void {
    this.kernel.rank(states, count, this.stateBytes, this.digits.length, this.nodes, ranks);
  }

  /** The kernel has a node for each prefix that ends where a digit begins. */
  private writeNodes(layers: readonly PrefixNode[][]): Address {
    const { kernel, digits } = this;
    const numbers = new Map(
      digits.flatMap(({ firstSlot }) => layers[firstSlot]).map((prefix, node) => [prefix, node]),
    );
    const nodes = this.workspace.allocate(numbers.size * kernel.NODE_BYTES);
    digits.forEach(({ firstSlot }, digit) => {
      for (const prefix of layers[firstSlot]) {
        for (let value = 0, offset = 0; value <= kernel.DIGIT_VALUES; value++) {
          const next = this.values[digit][value]?.reduce<PrefixNode | null>(
            (last, colour) => last?.next[colour] ?? null,
            prefix,
          );
          kernel.writeEdge(
            nodes,
            numbers.get(prefix) as number,
            value,
            offset,
            (next && numbers.get(next)) ?? 0,
          );
          offset += next?.endings ?? 0;
        }
      }
    });
    return nodes;
  }

  /** The byte after the digits counts the rules that a product breaks. */
  private writeTerms(
    { transform, when }: Pick<CoreCase, "transform" | "when">,
    illegal: readonly Condition[],
  ): Address {
    const { digits, stateBytes, workspace } = this;
    const { DIGIT_VALUES } = this.kernel;
    const terms = workspace.allocateZeroed(digits.length * DIGIT_VALUES * stateBytes);
    const destinations = invert(transform.sources);
    digits.forEach(({ firstSlot }, digit) => {
      this.values[digit].forEach((colours, value) => {
        const term = terms + (digit * DIGIT_VALUES + value) * stateBytes;
        colours.forEach((colour, place) => {
          const slot = destinations[firstSlot + place];
          const image = transform.tables[slot][colour];
          workspace.u8[term + this.places[slot].digit] += image * this.places[slot].weight;
          const isBarred = when?.slot === firstSlot + place && !when.colours[colour];
          if (isBarred || illegal.some((rule) => rule.slot === slot && rule.colours[image]))
            workspace.u8[term + digits.length] = 1;
        });
      });
    });
    return terms;
  }
}

/** The core must be uniform. Returns null if it has glued pieces, too many arrangements, or too large tables. */
export function rankArrangements(core: Core): Ranking | null {
  const { DIGIT_VALUES, NODE_BYTES, NODE_BITS, VECTOR_BYTES } = kernelConstants<Constants>("arrangements");
  const cases = core.moves.flat();
  if (
    core.orbits.some(({ kindOf }) => kindOf.length > DIGIT_VALUES) ||
    cases.some(({ tears }) => tears?.length)
  )
    return null;
  const layers = core.orbits.length > 0 ? listPrefixes(core, MAX_PREFIXES) : null;
  if (!layers) return null;
  const [[empty]] = layers;
  const digits = digitsOf(core, DIGIT_VALUES);
  const stateBytes = roundUp(digits.length + 1, VECTOR_BYTES);
  const nodes = sum(digits, ({ firstSlot }) => layers[firstSlot].length);
  const termBytes =
    (cases.length + core.symmetries.length) * (digits.length * DIGIT_VALUES * stateBytes + 128);
  const tableBytes = nodes * NODE_BYTES + termBytes;
  if (empty.endings > MAX_LINEAR_SIZE || nodes >= 2 ** NODE_BITS || tableBytes > MAX_TABLE_BYTES) return null;
  return {
    size: empty.endings,
    nanoseconds: 8 + digits.length * (1.5 + stateBytes / 32),
    workspaceBytes: tableBytes + 8 * stateBytes * (CHUNK_ENTRIES + 4) + MiB / 4,
    meaning: [],
    firstRanks(slots, most) {
      let stems = [empty];
      for (let slot = 0; slot < slots && stems.length <= most; slot++)
        stems = stems.flatMap(({ next }) => next.filter((prefix): prefix is PrefixNode => !!prefix?.endings));
      if (stems.length > most) return null;
      const firsts = [0];
      for (const [stem, { endings }] of stems.slice(0, -1).entries()) firsts.push(firsts[stem] + endings);
      return firsts;
    },
    rank(state) {
      let [prefix, rank] = [empty, 0];
      for (const colour of state) {
        rank += sum(prefix.next.slice(0, colour), (lesser) => lesser?.endings ?? 0);
        const next = prefix.next[colour];
        if (!next) throw unreachable();
        prefix = next;
      }
      return rank;
    },
    unrank(rank): CoreState {
      let [prefix, rest] = [empty, rank];
      return core.orbitOf.map(() => {
        let colour = 0;
        for (; rest >= (prefix.next[colour]?.endings ?? 0); colour++)
          rest -= prefix.next[colour]?.endings ?? 0;
        prefix = prefix.next[colour] as PrefixNode;
        return colour;
      });
    },
    createBatch: (workspace) => new ArrangementBatch(core, digits, layers, stateBytes, workspace),
  };
}
