// The kernel walks a state graph in steps of several slots, and has a table of edges for the nodes at which a step
// begins. With a step for each digit, 34 beads are ranked in five look-ups. A large graph gets shorter steps, whose
// nodes have fewer edges.

import { roundUp, sum } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { cutSpan, DIGIT_VALUES, type Span, valueCountOf, weightIn } from "./digits.js";
import { NO_EDGE, type RankedGraph, widthOf } from "./state-graph.js";

interface Constants {
  readonly STEP_BYTES: number;
}

interface Kernel extends Constants {
  writeStep(
    step: Address,
    digit: number,
    isContinued: boolean,
    parts: Address,
    values: number,
    nodes: Address,
    nodeBytes: number,
  ): void;
  writeNodes(
    step: Address,
    first: number,
    count: number,
    targets: Address,
    endings: Address,
    nodeBits: number,
  ): void;
  unrank(
    ranks: Address,
    count: number,
    states: Address,
    stateBytes: number,
    steps: Address,
    end: Address,
    nodeBits: number,
  ): void;
  rank(
    states: Address,
    count: number,
    stateBytes: number,
    steps: Address,
    end: Address,
    ranks: Address,
    nodeBits: number,
  ): void;
}

/** Longer steps are taken while the tables stay within this, which is a part of the outer cache. */
const CACHED_TABLE_BYTES = 6 * MiB;
const STEP_VALUES = [DIGIT_VALUES, 32, 16, 4];
/** The tables are written from this many edges at a time. */
const BATCH_EDGES = 2 ** 14;

interface Step extends Span {
  readonly digit: number;
}

function nodeBytesOf(step: Span): number {
  return 8 * (valueCountOf(step) + 1) + roundUp(valueCountOf(step), 8);
}

/** This cuts the digits of a state into steps, and gives the kernel its tables. */
export class GraphSteps {
  readonly count: number;
  readonly workspaceBytes: number;
  /** This is false if the kernel's edges have too few bits for the graph. */
  readonly fits: boolean;
  readonly isCached: boolean;
  private readonly steps: readonly Step[];
  /** An edge gives this many bits to its node, and has the rest for a rank. */
  private readonly nodeBits: number;

  constructor(
    private readonly graph: RankedGraph,
    private readonly digits: readonly Span[],
  ) {
    const { STEP_BYTES } = kernelConstants<Constants>("graph-steps");
    const options = STEP_VALUES.map((values) => {
      const steps = digits.flatMap((span, digit) =>
        cutSpan(span, values).map((step) => ({ ...step, digit })),
      );
      return { steps, bytes: sum(steps, (step) => this.widthAt(step) * nodeBytesOf(step)) };
    });
    const { steps, bytes } =
      options.find((option) => option.bytes <= CACHED_TABLE_BYTES) ??
      options.reduce((a, b) => (b.bytes < a.bytes ? b : a));
    const widest = Math.max(...steps.map((step) => this.widthAt(step)));
    this.steps = steps;
    this.count = steps.length;
    this.workspaceBytes =
      bytes + steps.length * (STEP_BYTES + 2 * DIGIT_VALUES) + 8 * widest + 8 * BATCH_EDGES;
    this.nodeBits = Math.ceil(Math.log2(Math.max(widest, graph.endings[graph.layers.length].length)));
    this.fits = graph.size < Math.min(2 ** (64 - this.nodeBits), Number.MAX_SAFE_INTEGER);
    this.isCached = bytes <= CACHED_TABLE_BYTES;
  }

  /** Returns functions that work on lists of states, each of `stateBytes`. Ranks are u64. */
  createRanker(
    workspace: Workspace,
    stateBytes: number,
  ): {
    rank(states: Address, count: number, ranks: Address): void;
    unrank(ranks: Address, count: number, states: Address): void;
  } {
    const kernel = workspace.kernelWithConstants<Kernel>("graph-steps");
    const start = workspace.allocateZeroed(kernel.STEP_BYTES * (this.count + 1));
    const end = start + kernel.STEP_BYTES * this.count;
    for (const place of this.steps.keys())
      this.writeStep(workspace, kernel, place, start + kernel.STEP_BYTES * place);
    return {
      rank: (states, count, ranks) =>
        kernel.rank(states, count, stateBytes, start, end, ranks, this.nodeBits),
      unrank: (ranks, count, states) =>
        kernel.unrank(ranks, count, states, stateBytes, start, end, this.nodeBits),
    };
  }

  private widthAt({ firstSlot }: Span): number {
    return widthOf(this.graph.layers[firstSlot]);
  }

  private writeStep(workspace: Workspace, kernel: Kernel, place: number, record: Address): void {
    const step = this.steps[place];
    const [digit, values, width] = [this.digits[step.digit], valueCountOf(step), this.widthAt(step)];
    const weight = weightIn(digit, step.firstSlot + step.slots - 1);
    const parts =
      step.slots === digit.slots
        ? 0
        : workspace.copyIn(
            new Uint8Array(DIGIT_VALUES).map((_, value) => Math.floor(value / weight) % values),
          );
    const nodes = workspace.allocate(width * nodeBytesOf(step));
    const isContinued = this.steps[place + 1]?.digit === step.digit;
    kernel.writeStep(record, step.digit, isContinued, parts, values, nodes, nodeBytesOf(step));

    const release = workspace.mark();
    const endings = workspace.copyIn(this.graph.endings[step.firstSlot + step.slots]);
    const targets = workspace.allocate(4 * BATCH_EDGES);
    const batch = Math.floor(BATCH_EDGES / values);
    for (let first = 0; first < width; first += batch) {
      const count = Math.min(batch, width - first);
      workspace.put(targets, this.targetsOf(step, first, count));
      kernel.writeNodes(record, first, count, targets, endings, this.nodeBits);
    }
    release();
  }

  /** Lists the node to which each value of a step leads, from each of some nodes in turn. */
  private targetsOf({ firstSlot, slots, colours }: Span, first: number, count: number): Int32Array {
    let nodes = new Int32Array(count).map((_, place) => first + place);
    for (const { next } of this.graph.layers.slice(firstSlot, firstSlot + slots)) {
      const targets = new Int32Array(nodes.length * colours).fill(NO_EDGE);
      for (let place = 0; place < nodes.length; place++) {
        for (let colour = 0; nodes[place] !== NO_EDGE && colour < colours; colour++)
          targets[place * colours + colour] = next[nodes[place] * colours + colour];
      }
      nodes = targets;
    }
    return nodes;
  }
}
