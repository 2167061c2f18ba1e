import { sum } from "../base/arithmetic.js";
import type { TableCache } from "../base/table-cache.js";
import { type Address, type Memory, Workspace } from "../base/workspace.js";
import {
  cornerOrders,
  edgeOrders,
  flips,
  layerings,
  middleOrders,
  slices,
  twists,
  UPRIGHT,
} from "../cube/coordinates.js";
import {
  axisOf,
  CORNERS,
  type DenseCoordinate,
  EDGES,
  FACE_TURNS,
  isHalfTurn,
  mayFollow,
  movesUnder,
  piecesOf,
  SOLVED,
  tabulate,
} from "../cube/index.js";
import { identity, invert, multiply, type Permutation } from "../group/index.js";

/** Raise it with any change to a coordinate, a table or the fixed layout, so that cached ones are rebuilt. */
export const TABLE_REVISION = 1;

const MOVES = identity(FACE_TURNS.length);
const ORBITS = [EDGES, CORNERS];
const VECTOR_BYTES = 16;
const FACELETS = 24;

/** See layout.shared.kernel.ts. */
export type MemoryLayout = Readonly<Record<Uppercase<string>, Address>> & {
  foldRows(start: Address, rows: number, rowBytes: number): void;
};

/** The memory that a solver's threads share. Only the coordinator fills it. */
export class SolverMemory extends Workspace {
  readonly layout: MemoryLayout;

  constructor(memory: Memory) {
    super(memory);
    this.layout = this.kernelWithConstants("layout.shared");
    this.allocate(this.layout.FIXED_BYTES);
  }

  putCube(address: Address, position: Permutation): void {
    for (const [place, { names, orientations, firstFacelet }] of ORBITS.entries()) {
      for (let slot = 0; slot < names.length; slot++)
        this.u8[address + VECTOR_BYTES * place + slot] =
          position[firstFacelet + slot * orientations] - firstFacelet;
    }
  }

  putPieces(address: Address, position: Permutation): void {
    for (const [place, orbit] of ORBITS.entries())
      this.u8.set(piecesOf(position, orbit), address + VECTOR_BYTES * place);
  }

  putFollowers(): void {
    const masks = [0, 3, 6, 9, 12, 15].map((last) =>
      sum(MOVES, (move) => Number(mayFollow(last, move)) << move),
    );
    this.put(this.layout.FOLLOWERS, Uint32Array.of(...masks, 2 ** MOVES.length - 1));
  }

  /** All that the coset kernels need beside the pruning tables. */
  putMoveTables(cache: TableCache): void {
    const { layout } = this;
    this.put(layout.UPRIGHT_MOVES, Uint8Array.from(UPRIGHT.flatMap(movesUnder)));
    FACE_TURNS.forEach(({ permutation }, move) => {
      this.putPieces(layout.PIECE_SOURCES + 2 * VECTOR_BYTES * move, permutation);
      ORBITS.forEach(({ firstFacelet }, place) => {
        const images = invert(permutation)
          .slice(firstFacelet, firstFacelet + FACELETS)
          .map((facelet) => facelet - firstFacelet);
        this.u8.set(images, layout.INVERSE_FACELETS + 2 * VECTOR_BYTES * (2 * move + place));
      });
    });
    this.put(layout.WEIGHTS, tabulateWeights());
    for (const [address, { masks }] of [
      [layout.SLICE_RANKS, slices],
      [layout.LAYER_RANKS, layerings],
    ] as const) {
      for (const [value, mask] of masks.entries()) this.put(address + 2 * mask, Uint16Array.of(value));
    }
    const tables = cache.load("solver-moves", String(TABLE_REVISION), tabulateMoves);
    for (const [name, table] of Object.entries(tables)) this.put(layout[name as Uppercase<string>], table);
  }
}

function tabulateMoves(): Record<string, Uint16Array> {
  const byValue = (coordinate: DenseCoordinate, moves: readonly number[]): Uint16Array => {
    const byMove = tabulate(
      coordinate,
      multiply,
      moves.map((move) => FACE_TURNS[move].permutation),
    );
    const table = new Uint16Array(coordinate.size * MOVES.length);
    for (const [place, move] of moves.entries()) {
      for (let value = 0; value < coordinate.size; value++)
        table[value * MOVES.length + move] = byMove[place * coordinate.size + value];
    }
    return table;
  };
  const subgroupMoves = MOVES.filter((move) => axisOf(move) === 0 || isHalfTurn(move));
  return {
    TWIST_MOVES: byValue(twists, MOVES),
    FLIP_MOVES: byValue(flips, MOVES),
    SLICE_MOVES: byValue(slices, MOVES),
    LAYER_MOVES: byValue(layerings, MOVES),
    MIDDLE_MOVES: byValue(middleOrders, subgroupMoves),
    CORNER_MOVES: byValue(cornerOrders, subgroupMoves),
    EDGE_MOVES: byValue(edgeOrders, subgroupMoves),
  };
}

function tabulateWeights(): Uint16Array {
  const lanes = VECTOR_BYTES / 2;
  const weights = new Uint16Array((SOLVED.length / 2) * FACELETS * lanes);
  UPRIGHT.forEach((by, axis) => {
    const back = invert(by);
    for (const [{ names, orientations, firstFacelet }, firstSlot, { firstMarked }] of [
      [EDGES, 0, slices],
      [CORNERS, EDGES.names.length, layerings],
    ] as const) {
      for (let upright = 0; upright < names.length; upright++) {
        // The upright cube's slot takes its facelet from this one of the cube's own.
        const source = by[firstFacelet + upright * orientations] - firstFacelet;
        for (let facelet = 0; facelet < FACELETS; facelet++) {
          const turned = facelet - (facelet % orientations) + ((facelet + source) % orientations);
          const shown = back[firstFacelet + turned] - firstFacelet;
          const at = ((firstSlot + Math.floor(source / orientations)) * FACELETS + facelet) * lanes + axis;
          weights[at] = upright < names.length - 1 ? (shown % orientations) * orientations ** upright : 0;
          weights[at + UPRIGHT.length] = Number(shown >= firstMarked * orientations) << upright;
        }
      }
    }
  });
  return weights.subarray(0, sum(ORBITS, ({ names }) => names.length) * FACELETS * lanes);
}
