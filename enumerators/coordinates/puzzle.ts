import type { Index } from "../../buckets/index.js";
import { conjugate, identity, multiply, type Permutation } from "../../src/group/index.js";
import type { Puzzle } from "../space.js";
import type { BlockGraph } from "./block-graph.js";
import type { CoordinateScheme } from "./scheme.js";
import { type Actions, placeOf } from "./tables.js";

/** A coordinate space on plain permutations. A state is any element of its coset. */
export class CoordinatePuzzle implements Puzzle<Permutation> {
  readonly start: Permutation;

  constructor(
    private readonly scheme: CoordinateScheme,
    private readonly actions: Actions,
    private readonly graph: BlockGraph,
  ) {
    this.start = identity(actions.moves[0].length);
  }

  read(text: string): Permutation {
    return this.scheme.read(text);
  }

  apply(state: Permutation, move: number): Permutation {
    return multiply(state, this.actions.moves[move]);
  }

  inverseOf(move: number): number {
    return this.graph.tables.moveInverse[move];
  }

  indexOf(state: Permutation): Index {
    const { scheme, graph } = this;
    const { outerValues, outerBucket, outerSymmetry } = graph.tables;
    const place = placeOf(outerValues, scheme.outer.valueOf(state));
    const bucket = outerBucket[place];
    const block = graph.settle(bucket, outerSymmetry[place], scheme.block.valueOf(state));
    let entry = Number.POSITIVE_INFINITY;
    for (let tie = 0; tie < graph.tieCount; tie++) {
      entry = Math.min(entry, this.entryOf(conjugate(state, this.actions.symmetries[graph.ties[tie]])));
    }
    return { bucket, block, entry };
  }

  stateAt({ bucket, block, entry }: Index): Permutation {
    const { scheme, graph } = this;
    return [
      scheme.outer.representative(graph.tables.bucketValues[bucket]),
      scheme.block.representative(graph.blockValue(bucket, block)),
      scheme.row.representative(entry >> graph.columnBits),
      scheme.column.representative(entry & ((1 << graph.columnBits) - 1)),
    ].reduce((state, part) => multiply(state, part));
  }

  classifyPlainly(state: Permutation): { index: Index; size: number } {
    const { scheme, graph } = this;
    const members = this.actions.symmetries
      .map((by) => conjugate(state, by))
      .map((image) => [scheme.outer.valueOf(image), scheme.block.valueOf(image), this.entryOf(image)])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    const [outer, blockValue, entry] = members[0];
    const bucket = graph.tables.bucketValues.indexOf(outer);
    return {
      index: { bucket, block: blockValue % graph.layout.blocksPerBucket, entry },
      size: new Set(members.map(String)).size,
    };
  }

  private entryOf(state: Permutation): number {
    return (this.scheme.row.valueOf(state) << this.graph.columnBits) | this.scheme.column.valueOf(state);
  }
}
