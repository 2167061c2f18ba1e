// A state graph describes a set of states. It has a layer of nodes for each slot, and a node has an edge for each
// colour that may come next. The states of the set are the paths from the first node to the last.
//
// Such a graph ranks its states in lexicographic order. A rank is a sum over the slots: for each colour that is
// less than the slot's own, the number of ways to finish a path that takes that colour there.

import { sum } from "../../../src/base/arithmetic.js";
import type { WorkLimit } from "../../../src/group/index.js";
import type { CoreState } from "../index.js";

export const NO_EDGE = -1;

export interface Layer {
  readonly colours: number;
  /** The edge of a node and a colour is at `node * colours + colour`. It names a node of the next layer. */
  readonly next: Int32Array;
}

/** Every path begins at node 0, and every node after the last layer ends one. */
export type StateGraph = readonly Layer[];

export function widthOf({ colours, next }: Layer): number {
  return next.length / colours;
}

/** Returns the graph of the states that are in both, or null if it would have more than `mostEdges`. */
export function intersect(
  first: StateGraph,
  second: StateGraph,
  mostEdges: number,
  limit: WorkLimit,
): StateGraph | null {
  const layers: Layer[] = [];
  // Each node of the result is a pair of nodes, and these list the two halves.
  let [firstNodes, secondNodes] = [[0], [0]];
  let edges = 0;
  for (const [slot, { colours, next: firstNext }] of first.entries()) {
    const secondNext = second[slot].next;
    const [firstWidth, secondWidth] = [first, second].map((graph) => widthAfter(graph, slot));
    edges += firstNodes.length * colours;
    if (edges > mostEdges || firstWidth * secondWidth > mostEdges) return null;
    limit.spend(8 * firstNodes.length * colours);
    const numbers = new Int32Array(firstWidth * secondWidth).fill(NO_EDGE);
    const next = new Int32Array(firstNodes.length * colours).fill(NO_EDGE);
    const [firstTargets, secondTargets] = [[], []] as number[][];
    for (let node = 0; node < firstNodes.length; node++) {
      for (let colour = 0; colour < colours; colour++) {
        const firstTarget = firstNext[firstNodes[node] * colours + colour];
        const secondTarget = secondNext[secondNodes[node] * colours + colour];
        if (firstTarget === NO_EDGE || secondTarget === NO_EDGE) continue;
        const pair = secondTarget * firstWidth + firstTarget;
        if (numbers[pair] === NO_EDGE) {
          numbers[pair] = firstTargets.push(firstTarget) - 1;
          secondTargets.push(secondTarget);
        }
        next[node * colours + colour] = numbers[pair];
      }
    }
    layers.push({ colours, next });
    [firstNodes, secondNodes] = [firstTargets, secondTargets];
  }
  return minimize(layers);
}

function widthAfter(graph: StateGraph, slot: number): number {
  if (slot + 1 < graph.length) return widthOf(graph[slot + 1]);
  return 1 + graph[slot].next.reduce((last, node) => Math.max(last, node), 0);
}

/** Merges the nodes of one layer that have the same edges. Returns the new number of each, and the new layer. */
function mergeNodes({ colours, next }: Layer): { numbers: Int32Array; layer: Layer } {
  const numbers = new Int32Array(next.length / colours).fill(NO_EDGE);
  const kept = new Int32Array(next.length);
  // A layer may have millions of edges, so this is a hash table of its own, with linear probing.
  const cells = new Int32Array(2 ** Math.ceil(Math.log2(2 * numbers.length + 1))).fill(NO_EDGE);
  let count = 0;
  const hasEdgesOf = (number: number, node: number): boolean => {
    for (let colour = 0; colour < colours; colour++)
      if (kept[number * colours + colour] !== next[node * colours + colour]) return false;
    return true;
  };
  for (let node = 0; node < numbers.length; node++) {
    let [hash, hasEdge] = [0, false];
    for (let colour = 0; colour < colours; colour++) {
      const target = next[node * colours + colour];
      kept[count * colours + colour] = target;
      hash = Math.imul(hash ^ target, 0x9e3779b1);
      hash ^= hash >>> 15;
      hasEdge ||= target !== NO_EDGE;
    }
    if (!hasEdge) continue;
    let cell = hash & (cells.length - 1);
    while (cells[cell] !== NO_EDGE && !hasEdgesOf(cells[cell], node)) cell = (cell + 1) & (cells.length - 1);
    if (cells[cell] === NO_EDGE) cells[cell] = count++;
    numbers[node] = cells[cell];
  }
  return { numbers, layer: { colours, next: kept.slice(0, count * colours) } };
}

/** Merges the nodes that can be finished in the same ways, and drops those that cannot be finished at all. */
export function minimize(graph: StateGraph): StateGraph {
  const layers: Layer[] = [];
  let later: Int32Array = new Int32Array(widthAfter(graph, graph.length - 1));
  for (const { colours, next } of graph.toReversed()) {
    const targets = new Int32Array(next.length);
    for (let edge = 0; edge < next.length; edge++)
      targets[edge] = next[edge] === NO_EDGE ? NO_EDGE : later[next[edge]];
    const { numbers, layer } = mergeNodes({ colours, next: targets });
    layers.unshift(layer);
    later = numbers;
  }
  return layers;
}

export function edgeCountOf(graph: StateGraph): number {
  return sum(graph, ({ next }) => next.length);
}

/** This ranks the states of a graph, one plain state at a time. */
export class RankedGraph {
  /** For each layer and then for the end, this gives the number of ways to finish each node. */
  readonly endings: Float64Array[];

  constructor(readonly layers: StateGraph) {
    const endings = [new Float64Array(widthAfter(layers, layers.length - 1)).fill(1)];
    for (const { colours, next } of layers.toReversed()) {
      const [later, own] = [endings[0], new Float64Array(next.length / colours)];
      for (let node = 0, edge = 0; node < own.length; node++) {
        for (const end = edge + colours; edge < end; edge++)
          if (next[edge] !== NO_EDGE) own[node] += later[next[edge]];
      }
      endings.unshift(own);
    }
    this.endings = endings;
  }

  get size(): number {
    return this.endings[0][0];
  }

  /** Returns the number of ways to finish a path that leaves a node by one colour. */
  endingsBy(slot: number, node: number, colour: number): number {
    const target = this.targetOf(slot, node, colour);
    return target === NO_EDGE ? 0 : this.endings[slot + 1][target];
  }

  targetOf(slot: number, node: number, colour: number): number {
    const { colours, next } = this.layers[slot];
    return next[node * colours + colour];
  }

  /** Returns infinity for a state that is not in the graph. */
  rank(state: CoreState): number {
    let [node, rank] = [0, 0];
    for (const [slot, colour] of state.entries()) {
      for (let lesser = 0; lesser < colour; lesser++) rank += this.endingsBy(slot, node, lesser);
      node = this.targetOf(slot, node, colour);
      if (node === NO_EDGE) return Number.POSITIVE_INFINITY;
    }
    return rank;
  }

  unrank(rank: number): CoreState {
    let [node, rest] = [0, rank];
    return this.layers.map(({ colours }, slot) => {
      let colour = 0;
      for (; colour < colours - 1 && rest >= this.endingsBy(slot, node, colour); colour++)
        rest -= this.endingsBy(slot, node, colour);
      node = this.targetOf(slot, node, colour);
      return colour;
    });
  }
}
