import { type Core, compareStates, play, type State, type Transform, transformed } from "../index.js";
import { MAX_BLOCKS } from "./choose-split.js";
import { Dictionary, type InnerTables, tabulateInner } from "./inner-tables.js";
import { COLUMN, ROW, type Split } from "./split.js";
import { InnerView, OuterView } from "./views.js";

/**
 * A block is a symmetry class of outer values, and a bucket of its own. It has a link for each action:
 * the moves, then the inverses that are not moves, then the identity, whose ties are the block's stabilizer.
 */
export interface LinkTables {
  readonly blockCount: number;
  readonly actionCount: number;
  /** For each move, the action that undoes it. */
  readonly undoing: Uint16Array;
  /** The least outer value of each block. */
  readonly blocks: Uint16Array;
  /** For each link, its block, or `blockCount` if the action is not possible. */
  readonly targets: Uint32Array;
  /** For each link, where its ties start in the next two tables. */
  readonly tieStart: Uint32Array;
  readonly rowImages: Uint32Array;
  readonly columnImages: Uint32Array;
  readonly rows: InnerTables;
  readonly columns: InnerTables;
}

export interface Views {
  readonly outer: OuterView;
  readonly row: InnerView;
  readonly column: InnerView;
}

export function viewsOf(core: Core, split: Split): Views {
  const outer = new OuterView(core, split);
  return {
    outer,
    row: new InnerView(core, split, ROW, outer),
    column: new InnerView(core, split, COLUMN, outer),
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

/** The least outer value among the images of a state, and the symmetries that give it. */
function settle({ symmetries }: Core, outer: OuterView, state: State): { least: State; ties: number[] } {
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

/** Walks the blocks outwards from the starts. Null if they, or the rows or columns, prove too many. */
export function tabulateLinks(core: Core, inverses: readonly number[], split: Split): LinkTables | null {
  const { outer, row, column } = viewsOf(core, split);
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

  const blocks = new Dictionary();
  const starts = core.starts.map((start) => {
    const { least, ties } = settle(core, outer, start);
    blocks.numberOf(least);
    return transformed(start, core.symmetries[ties[0]]);
  });
  const inner = [row, column].map((view) => ({ view, images: new Dictionary(), ofTie: [] as number[] }));
  const targets: number[] = [];
  const tieStart = [0];
  for (const block of blocks.items) {
    const placesBefore = inner.map(({ view }) => view.placesIn(block));
    for (const cases of actions) {
      const played = play(core, block, cases);
      if (played) {
        const { least, ties } = settle(core, outer, played.state);
        targets.push(blocks.numberOf(least));
        inner.forEach(({ view, images, ofTie }, place) => {
          const placesAfter = view.placesIn(least);
          for (const tie of ties) {
            ofTie.push(
              images.numberOf(
                view.imageOf(compositeOf(played.by.transform, tie), block, placesBefore[place], placesAfter),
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

  const [rows, columns] = inner.map(({ view, images }) =>
    tabulateInner(
      starts.map((start) => view.pointsOf(start)),
      images,
      view.width,
      view.degree,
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
