import { roundUp, sum } from "../base/arithmetic.js";
import type { TableCache } from "../base/table-cache.js";
import { MiB } from "../base/units.js";
import { type Address, kernelConstants, type Memory, Workspace } from "../base/workspace.js";
import {
  axisSymmetries,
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
  tabulate,
} from "../cube/index.js";
import { identity, invert, multiply, type Permutation } from "../group/index.js";

/**
 * Raise this with any change to a coordinate, a table or a fixed address, so that cached tables are rebuilt.
 */
export const TABLE_REVISION = 1;

const KERNEL = "solver-memory.shared";
const MOVES = identity(FACE_TURNS.length);
const ORBITS = [EDGES, CORNERS];

type MoveTable = `${"TWIST" | "FLIP" | "SLICE" | "LAYER" | "MIDDLE" | "CORNER" | "EDGE"}_MOVES`;
type Size =
  | `${"FIXED" | "SCRATCH" | "CUBE" | "VECTOR" | "FACELET_MAP"}_BYTES`
  | "SCRATCH_ALIGNMENT"
  | "ORBIT_FACELETS"
  | "MASK_PART_BITS";
type Counter = "THREAD_COUNT" | "CURRENT_EPOCH";
type SmallTable =
  | "FOLLOWERS"
  | "UPRIGHT_MOVES"
  | "MOVE_IMAGES"
  | "MOVE_ORIGINS"
  | "MOVE_PIECES"
  | "INVERSE_FACELETS"
  | "COORDINATE_TERMS"
  | "SLICE_RANKS"
  | "LAYER_RANKS";
type Descriptor = "COSETS" | "LAYERED_COSETS" | "SUBGROUP";
type DescriptorField =
  | "DATA"
  | "BLOCK_BYTES"
  | "ROW_STRIDE"
  | "LAYERING_STRIDE"
  | "VALUE_MASK"
  | "FIRST_DEPTH"
  | "LONGEST_PHASE_TWO"
  | "OUTER"
  | "ROWS"
  | "COLUMNS";
type OuterField = "SYMMETRY_SHIFT" | "FLIP_MASK_SHIFT";

/** These are the sizes, addresses and offsets that solver-memory.shared.kernel.ts exports and explains. */
export type SolverConstants = Readonly<
  Record<Size | Counter | SmallTable | MoveTable | Descriptor | DescriptorField | OuterField, number>
>;

interface Kernel extends SolverConstants {
  foldRows(start: Address, rows: number, rowBytes: number): void;
  tabulateRanks(): void;
}

export function solverConstants(): SolverConstants {
  return kernelConstants(KERNEL);
}

/**
 * Returns the room for the tables at fixed addresses. Rounding up leaves a margin for the padding of later
 * allocations.
 */
export function fixedSolverBytes(): number {
  return roundUp(solverConstants().FIXED_BYTES, 16 * MiB);
}

/**
 * This is the memory that a solver's threads share. Only the coordinator allocates in it and loads its
 * tables.
 */
export class SolverMemory extends Workspace {
  readonly constants: SolverConstants;

  constructor(memory: Memory) {
    super(memory);
    this.constants = this.kernelWithConstants(KERNEL);
    this.allocate(this.constants.FIXED_BYTES);
  }

  putFacelets(address: Address, position: Permutation): void {
    const { VECTOR_BYTES } = this.constants;
    for (const [place, { names, orientations, firstFacelet }] of ORBITS.entries()) {
      for (let slot = 0; slot < names.length; slot++)
        this.u8[address + VECTOR_BYTES * place + slot] =
          position[firstFacelet + slot * orientations] - firstFacelet;
    }
  }

  putPieces(address: Address, position: Permutation): void {
    for (const [place, orbit] of ORBITS.entries())
      this.u8.set(piecesOf(position, orbit), address + this.constants.VECTOR_BYTES * place);
  }

  /** Writes the u32 fields of a record, each given by its offset and its value. */
  putFields(record: Address, fields: readonly (readonly [offset: number, value: number])[]): void {
    for (const [offset, value] of fields) this.u32[(record + offset) / 4] = value;
  }

  /** Every search kernel needs this table. Its last mask is for a sequence that has no move yet. */
  putFollowers(): void {
    const masks = [0, 3, 6, 9, 12, 15].map((last) =>
      sum(MOVES, (move) => Number(mayFollow(last, move)) << move),
    );
    this.put(this.constants.FOLLOWERS, Uint32Array.of(...masks, 2 ** MOVES.length - 1));
  }

  /** Writes all else that the two-phase and optimal kernels need, apart from the pruning tables. */
  putMoveTables(cache: TableCache): void {
    const { constants } = this;
    this.put(constants.UPRIGHT_MOVES, Uint8Array.from(UPRIGHT.flatMap(movesUnder)));
    this.put(constants.MOVE_IMAGES, tabulateMoveMaps(axisSymmetries(), constants));
    this.put(constants.MOVE_ORIGINS, tabulateMoveMaps(axisSymmetries().map(invert), constants));
    FACE_TURNS.forEach(({ permutation }, move) => {
      this.putPieces(constants.MOVE_PIECES + constants.CUBE_BYTES * move, permutation);
      ORBITS.forEach(({ firstFacelet }, place) => {
        const images = invert(permutation)
          .slice(firstFacelet, firstFacelet + constants.ORBIT_FACELETS)
          .map((facelet) => facelet - firstFacelet);
        this.u8.set(
          images,
          constants.INVERSE_FACELETS + constants.FACELET_MAP_BYTES * (ORBITS.length * move + place),
        );
      });
    });
    this.put(constants.COORDINATE_TERMS, tabulateTerms(constants));
    for (const [address, { masks }] of [
      [constants.SLICE_RANKS, slices],
      [constants.LAYER_RANKS, layerings],
    ] as const) {
      for (const [value, mask] of masks.entries()) this.put(address + 2 * mask, Uint16Array.of(value));
    }
    this.kernel<Kernel>(KERNEL).tabulateRanks();
    const tables = cache.load("solver-moves", String(TABLE_REVISION), tabulateMoves);
    for (const [name, table] of Object.entries(tables)) this.put(constants[name as MoveTable], table);
  }

  /** Halves rows of 2-bit entries in place, by keeping the lesser of each two that lie half a row apart. */
  foldRows(start: Address, rows: number, rowBytes: number): void {
    this.kernel<Kernel>(KERNEL).foldRows(start, rows, rowBytes);
  }
}

function tabulateMoveMaps(
  symmetries: readonly Permutation[],
  { MASK_PART_BITS }: SolverConstants,
): Uint32Array {
  const bits = identity(MASK_PART_BITS);
  const maps = symmetries
    .map(movesUnder)
    .flatMap((images) =>
      identity(MOVES.length / MASK_PART_BITS).flatMap((part) =>
        identity(2 ** MASK_PART_BITS).map((mask) =>
          sum(bits, (bit) => ((mask >> bit) & 1) << images[MASK_PART_BITS * part + bit]),
        ),
      ),
    );
  return Uint32Array.from(maps);
}

function tabulateMoves(): Record<MoveTable, Uint16Array> {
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
  // The three orders have a meaning only within Kociemba's subgroup.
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

/**
 * Tabulates what each facelet adds to the coordinates when it lies in each slot. An orientation is a digit of
 * the twist or the flip, and a marked piece is a bit of the marks. Both are read from the rotated cube, so
 * the kernels never rotate one.
 */
function tabulateTerms({ VECTOR_BYTES, ORBIT_FACELETS }: SolverConstants): Uint16Array {
  const lanes = VECTOR_BYTES / 2;
  const terms = new Uint16Array(sum(ORBITS, ({ names }) => names.length) * ORBIT_FACELETS * lanes);
  UPRIGHT.forEach((by, axis) => {
    const back = invert(by);
    for (const [{ names, orientations, firstFacelet }, firstSlot, { firstMarked }] of [
      [EDGES, 0, slices],
      [CORNERS, EDGES.names.length, layerings],
    ] as const) {
      for (let upright = 0; upright < names.length; upright++) {
        // This slot of the rotated cube shows what lies on the facelet `source` of the original one.
        const source = by[firstFacelet + upright * orientations] - firstFacelet;
        for (let facelet = 0; facelet < ORBIT_FACELETS; facelet++) {
          const turned = facelet - (facelet % orientations) + ((facelet + source) % orientations);
          const shown = back[firstFacelet + turned] - firstFacelet;
          const at =
            ((firstSlot + Math.floor(source / orientations)) * ORBIT_FACELETS + facelet) * lanes + axis;
          terms[at] = upright < names.length - 1 ? (shown % orientations) * orientations ** upright : 0;
          terms[at + UPRIGHT.length] = Number(shown >= firstMarked * orientations) << upright;
        }
      }
    }
  });
  return terms;
}
