// Sections 9 and 10: which sets need no bound, and which to solve.

import { sum } from "../../base/arithmetic.js";
import { seededRandom } from "../../base/random.js";
import type { SetGraph, SolvedSet, VertexSet } from "./graph.js";
import type { GraphTables } from "./graph-tables.js";
import { USUAL_BOUND } from "./set-solver.js";
import type { Vertex } from "./vertices.js";

const ELIMINATION_TRIES = 300;

/** Classes of the slice that no position has on all three axes, with as many vertices as a few greedy tries find. */
export function unneededClasses({ classes, triples }: GraphTables): number[] {
  const random = seededRandom(1);
  const involving = classes.map((_, place) => triples.filter((triple) => triple.includes(place)));
  const weightOf = (places: number[]): number => sum(places, (place) => classes[place].vertices);
  let best: number[] = [];
  for (let attempt = 0; attempt < ELIMINATION_TRIES; attempt++) {
    const chosen = new Set<number>();
    const keys = classes.map(
      ({ vertices }, place) => ((0.2 + random()) * vertices) / involving[place].length,
    );
    for (const place of [...classes.keys()].sort((first, second) => keys[second] - keys[first])) {
      chosen.add(place);
      if (involving[place].some((triple) => triple.every((member) => chosen.has(member))))
        chosen.delete(place);
    }
    if (weightOf([...chosen]) > weightOf(best)) best = [...chosen];
  }
  return best;
}

/** Greedy choice by impact: the vertices that a set would bring within the bound, if its own bound is the usual one. */
export class SetChooser {
  private readonly covered: VertexSet;
  private readonly ball: VertexSet;
  private readonly common: VertexSet;
  private readonly random = seededRandom(1);
  private readonly radius: number;
  private readonly unneeded: readonly number[];

  constructor(
    private readonly graph: SetGraph,
    private readonly bound: number,
  ) {
    [this.covered, this.ball, this.common] = [0, 1, 2].map(() => graph.newVertexSet());
    this.radius = bound - USUAL_BOUND;
    this.unneeded = unneededClasses(graph.tables);
  }

  get neededVertices(): number {
    return this.graph.vertexCount - sum(this.unneeded, (place) => this.graph.tables.classes[place].vertices);
  }

  async begin(solved: readonly SolvedSet[]): Promise<void> {
    await this.graph.propagate(this.covered, solved, this.bound);
    for (const place of this.unneeded) this.graph.fillClass(this.covered, place);
  }

  /**
   * Null once no vertex is left. The candidates are a few vertices that are still above the bound, and one that lies
   * near as many of those as can be. Each takes a search of its own, which is what limits their number.
   */
  async next(): Promise<{ vertex: Vertex; impact: number } | null> {
    const { graph, covered, ball, common, random, radius } = this;
    const { kernel } = graph;
    const sample = Array.from({ length: radius > 7 ? 1 : 4 }, () => graph.find(covered, false, random()));
    let best: { vertex: Vertex; impact: number } | null = null;
    let isHeld = false;
    const weigh = async (vertex: Vertex): Promise<void> => {
      await graph.ball(ball, vertex, radius);
      const impact = graph.countOutside(ball, covered);
      isHeld = impact > (best?.impact ?? 0);
      if (isHeld) best = { vertex, impact };
    };
    for (const [place, vertex] of sample.entries()) {
      if (!vertex) return null;
      await weigh(vertex);
      if (place === 0) graph.copy(ball, common);
      else if (kernel.count(common, ball, 0, 0, kernel.ROWS) > 0) kernel.intersect(common, ball);
    }
    if (sample.length > 1) await weigh(graph.find(common, true, random()) as Vertex);
    const chosen = best as unknown as { vertex: Vertex; impact: number };
    if (!isHeld) await graph.ball(ball, chosen.vertex, radius);
    kernel.absorb(covered, ball);
    return chosen;
  }
}
