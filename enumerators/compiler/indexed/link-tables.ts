import { type Core, type CoreState, compareStates, play, type Transform, transformed } from "../index.js";
import { MAX_BLOCKS } from "./choose-split.js";
import { InnerCoordinate, OuterCoordinate } from "./coordinates.js";
import { type InnerTables, ListNumbering, tabulateInner } from "./inner-tables.js";
import { COLUMN, ROW, type Split } from "./split.js";

/**
 * These tables are the graph of the blocks. Each symmetry class of outer values is a block, and a bucket of
 * its own. A block has a link for each action: first the moves, then the inverses that are not moves, and
 * last the identity. The number of a link is `block * actionCount + action`.
 *
 * A link has a tie for each symmetry that takes the action's result to the least outer value of its class
 * (see tie-breaker.ts). So the ties of the identity are the block's stabilizer. The cache stores the tables
 * under these names.
 */
export interface LinkTables {
  readonly blockCount: number;
  readonly actionCount: number;
  /** This gives, for each move, the action that undoes it. */
  readonly undoing: Uint16Array;
  /** This lists the least outer value of each block, end to end. */
  readonly blocks: Uint16Array;
  /** This gives the block that each link leads to, or `blockCount` if its action is not possible. */
  readonly targets: Uint32Array;
  /** The ties of each link start at this place in `rowImages` and `columnImages`. */
  readonly tieStart: Uint32Array;
  /**
   * For each tie, these say which of the `images` of `rows` and of `columns` the action and the symmetry
   * make.
   */
  readonly rowImages: Uint32Array;
  readonly columnImages: Uint32Array;
  readonly rows: InnerTables;
  readonly columns: InnerTables;
}

export interface SplitCoordinates {
  readonly outer: OuterCoordinate;
  readonly row: InnerCoordinate;
  readonly column: InnerCoordinate;
}

export function coordinatesOf(core: Core, split: Split): SplitCoordinates {
  const outer = new OuterCoordinate(core, split);
  return {
    outer,
    row: new InnerCoordinate(core, split, ROW, outer),
    column: new InnerCoordinate(core, split, COLUMN, outer),
  };
}

function compose(first: Transform, second: Transform): Transform {
  return {
    sources: second.sources.map((middle) => first.sources[middle]),
    tables: second.sources.map((middle, slot) =>
      first.tables[middle].map((colour) => second.tables[slot][colour]),
    ),
  };
}

/** Returns the least outer value among the images of a state, and the symmetries that give it. */
function leastOuterValue(
  { symmetries }: Core,
  outer: OuterCoordinate,
  state: CoreState,
): { least: CoreState; ties: number[] } {
  let least = outer.valueOf(state);
  let ties = [0];
  for (let symmetry = 1; symmetry < symmetries.length; symmetry++) {
    const image = outer.valueOf(transformed(state, symmetries[symmetry]));
    const order = compareStates(image, least);
    if (order < 0) [least, ties] = [image, []];
    if (order <= 0) ties.push(symmetry);
  }
  return { least, ties };
}

/**
 * Finds the blocks by a search from the starts. Returns null if there prove to be too many, or too many rows
 * or columns.
 */
export function tabulateLinks(core: Core, inverses: readonly number[], split: Split): LinkTables | null {
  const { outer, row, column } = coordinatesOf(core, split);
  const actions = [...core.moves];
  const undoing = inverses.map((inverse, move) =>
    inverse >= 0 ? inverse : actions.push(core.inverses[move]) - 1,
  );
  actions.push([{ transform: core.symmetries[0], permutation: [] }]);

  const composites = new Map<Transform, Transform[]>();
  const compositeOf = (move: Transform, symmetry: number): Transform => {
    const known = composites.get(move) ?? [move];
    composites.set(move, known);
    known[symmetry] ??= compose(move, core.symmetries[symmetry]);
    return known[symmetry];
  };

  const blocks = new ListNumbering();
  const starts = core.starts.map((start) => {
    const { least, ties } = leastOuterValue(core, outer, start);
    blocks.numberOf(least);
    return transformed(start, core.symmetries[ties[0]]);
  });
  const inner = [row, column].map((coordinate) => ({
    coordinate,
    images: new ListNumbering(),
    ofTie: [] as number[],
  }));
  const targets: number[] = [];
  const tieStart = [0];
  for (const block of blocks.items) {
    const placesBefore = inner.map(({ coordinate }) => coordinate.placesIn(block));
    for (const cases of actions) {
      const played = play(core, block, cases);
      if (played) {
        const { least, ties } = leastOuterValue(core, outer, played.state);
        targets.push(blocks.numberOf(least));
        inner.forEach(({ coordinate, images, ofTie }, place) => {
          const placesAfter = coordinate.placesIn(least);
          for (const tie of ties) {
            ofTie.push(
              images.numberOf(
                coordinate.imageOf(
                  compositeOf(played.by.transform, tie),
                  block,
                  placesBefore[place],
                  placesAfter,
                ),
              ),
            );
          }
        });
      } else {
        targets.push(-1);
      }
      tieStart.push(inner[0].ofTie.length);
    }
    if (blocks.items.length > MAX_BLOCKS) return null;
  }

  const [rows, columns] = inner.map(({ coordinate, images }) =>
    tabulateInner(
      starts.map((start) => coordinate.pointsOf(start)),
      images,
      coordinate.width,
      coordinate.degree,
    ),
  );
  if (!rows || !columns) return null;
  const blockCount = blocks.items.length;
  return {
    blockCount,
    actionCount: actions.length,
    undoing: Uint16Array.from(undoing),
    blocks: blocks.flatten(core.orbitOf.length),
    targets: Uint32Array.from(targets, (target) => (target < 0 ? blockCount : target)),
    tieStart: Uint32Array.from(tieStart),
    rowImages: Uint32Array.from(inner[0].ofTie),
    columnImages: Uint32Array.from(inner[1].ofTie),
    rows,
    columns,
  };
}
