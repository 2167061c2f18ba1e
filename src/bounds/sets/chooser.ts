// This file chooses the sets to solve, after Sections 9 and 10 of Rokicki's "Twenty-Five Moves Suffice for
// Rubik's Cube".
//
// The set solver usually gives a set the bound 20. To prove a bound b, a solved set thus covers the ball of
// radius b - 20 around it in the set graph, and the task is to cover the graph with few balls. The choice is
// greedy. The "impact" of a set is the number of uncovered vertices in its ball, and of a few candidates the
// one with the greatest impact is taken.
//
// Nothing here can make a proof wrong, because its bound is derived afresh from the sets that were really
// solved. A poor choice only costs time.

import { sum } from "../../base/arithmetic.js";
import { seededRandom } from "../../base/random.js";
import type { SetGraph, SolvedSet, VertexSet } from "./graph.js";
import type { GraphTables } from "./graph-tables.js";
import { USUAL_BOUND } from "./set-solver.js";
import type { Vertex } from "./vertices.js";

const ELIMINATION_TRIES = 300;
const SAMPLE_SIZE = 4;
/** A larger ball takes so long to search that one candidate must do. */
const LARGEST_SAMPLED_RADIUS = 7;

/**
 * Returns classes of the slice whose vertices need no bound. No triple lies wholly among them, so every
 * position is in some other class on one of its axes. Each try takes classes greedily, in a random order that
 * favours those with many vertices and few triples. The try with the most vertices wins.
 */
export function unneededClasses({ classes, triples }: GraphTables): number[] {
  const random = seededRandom(1);
  const involving = classes.map((_, place) => triples.filter((triple) => triple.includes(place)));
  const verticesIn = (places: number[]): number => sum(places, (place) => classes[place].vertices);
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
    if (verticesIn([...chosen]) > verticesIn(best)) best = [...chosen];
  }
  return best;
}

export class SetChooser {
  /** These vertices need no bound, or get it from the sets that are solved or chosen. */
  private readonly covered: VertexSet;
  private readonly ball: VertexSet;
  /** These vertices lie in the balls of as many of the sampled ones as could be. */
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
   * Chooses the next set, or returns null once all vertices are covered. The candidates are a few random
   * uncovered vertices, and one whose ball holds as many of those as can be. Each takes a search of its own,
   * which limits their number.
   */
  async next(): Promise<{ vertex: Vertex; impact: number } | null> {
    const { graph, covered, ball, common, random, radius } = this;
    const sample = Array.from({ length: radius > LARGEST_SAMPLED_RADIUS ? 1 : SAMPLE_SIZE }, () =>
      graph.find(covered, false, random()),
    );
    let best: { vertex: Vertex; impact: number } | null = null;
    let isBallOfBest = false;
    const measure = async (vertex: Vertex): Promise<void> => {
      await graph.ball(ball, vertex, radius);
      const impact = graph.countOutside(ball, covered);
      isBallOfBest = impact > (best?.impact ?? 0);
      if (isBallOfBest) best = { vertex, impact };
    };
    for (const [place, vertex] of sample.entries()) {
      if (!vertex) return null;
      await measure(vertex);
      if (place === 0) graph.copy(ball, common);
      else graph.narrow(common, ball);
    }
    if (sample.length > 1) await measure(graph.find(common, true, random()) as Vertex);
    const chosen = best as unknown as { vertex: Vertex; impact: number };
    if (!isBallOfBest) await graph.ball(ball, chosen.vertex, radius);
    graph.absorb(covered, ball);
    return chosen;
  }
}
