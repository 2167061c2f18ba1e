import { invert, type Permutation } from "../../../src/group/index.js";
import { Facelets } from "../../definitions/index.js";
import type { Core, CoreState, Transform } from "../index.js";

/**
 * This reads the states of a core of distinct pieces as the locations of those pieces. A location is a slot
 * and a twist, and is numbered as a facelet is. A piece has the number of the slot that it starts in.
 */
export class Locations {
  readonly facelets: Facelets;
  /** This gives the piece of each orbit and kind. */
  private readonly pieceOf: number[][];

  constructor(private readonly core: Core) {
    this.facelets = new Facelets(core.orbits);
    this.pieceOf = core.orbits.map((): number[] => []);
    for (const [slot, orbit] of core.orbitOf.entries())
      this.pieceOf[orbit][core.orbits[orbit].kindOf[core.starts[0][slot]]] = slot;
  }

  get degree(): number {
    return this.facelets.slotOf.length;
  }

  of(state: CoreState): number[] {
    const locations = state.map(() => 0);
    for (const [slot, colour] of state.entries()) {
      const { piece, location } = this.read(slot, colour);
      locations[piece] = location;
    }
    return locations;
  }

  stateWith(locations: readonly number[]): CoreState {
    const state = locations.map(() => 0);
    for (const [piece, location] of locations.entries())
      state[this.facelets.slotOf[location]] = this.colourAt(piece, location);
    return state;
  }

  /** Says which piece a transform makes of this one. */
  pieceAfter({ sources, tables }: Transform, piece: number): number {
    const slot = sources.indexOf(piece);
    return this.read(slot, tables[slot][this.core.starts[0][piece]]).piece;
  }

  /** Says where a transform takes a piece from each location of its orbit. */
  follow({ sources, tables }: Transform, piece: number): number[] {
    const { core, facelets } = this;
    const destinations = invert(sources);
    const result = [...facelets.identity];
    for (const [location, source] of facelets.slotOf.entries()) {
      if (core.orbitOf[source] !== core.orbitOf[piece]) continue;
      const slot = destinations[source];
      result[location] = this.read(slot, tables[slot][this.colourAt(piece, location)]).location;
    }
    return result;
  }

  /** A move treats all pieces alike, so it is one permutation of the locations. */
  permutationOf(facelets: Permutation): Permutation {
    const { first, slotOf, orientations } = this.facelets;
    const result = new Array<number>(this.degree);
    for (const [location, slot] of slotOf.entries()) {
      const twist = location - first[slot] - this.facelets.twistOf(facelets, slot) + orientations[slot];
      result[first[this.facelets.sourceOf(facelets, slot)] + (twist % orientations[slot])] = location;
    }
    return result;
  }

  private read(slot: number, colour: number): { piece: number; location: number } {
    const orbit = this.core.orbitOf[slot];
    const { kinds, kindOf } = this.core.orbits[orbit];
    return {
      piece: this.pieceOf[orbit][kindOf[colour]],
      location: this.facelets.first[slot] + colour - kinds[kindOf[colour]].first,
    };
  }

  private colourAt(piece: number, location: number): number {
    const { core, facelets } = this;
    const { kinds, kindOf } = core.orbits[core.orbitOf[piece]];
    return kinds[kindOf[core.starts[0][piece]]].first + location - facelets.first[facelets.slotOf[location]];
  }
}
