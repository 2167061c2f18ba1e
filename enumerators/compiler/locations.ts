import { invert, type Permutation } from "../../src/group/index.js";
import { Facelets } from "../definitions/index.js";
import type { Core, CoreState, Kind, Transform } from "./core.js";

/**
 * This reads the states of a core as the locations of its pieces. A location is a slot and a twist, and is numbered as a
 * facelet is. A piece has the number of the slot that it has in the first start.
 */
export class Locations {
  readonly facelets: Facelets;
  /** These give each piece its location in the first start, and its kind. */
  readonly homes: readonly number[];
  readonly kindOfPiece: readonly Kind[];

  constructor(private readonly core: Core) {
    this.facelets = new Facelets(core.orbits);
    this.homes = core.starts[0].map((colour, slot) => this.locationOf(slot, colour));
    this.kindOfPiece = core.starts[0].map((colour, slot) => this.kindOf(slot, colour));
  }

  get degree(): number {
    return this.facelets.slotOf.length;
  }

  /** Returns the kind that a state shows at each location. That is none if the piece in its slot is twisted otherwise. */
  kindsIn(state: CoreState): (Kind | null)[] {
    return this.facelets.slotOf.map((slot, location) => {
      const kind = this.kindOf(slot, state[slot]);
      return (location - this.locationOf(slot, state[slot])) % kind.modulus === 0 ? kind : null;
    });
  }

  stateWith(locations: readonly number[]): CoreState {
    const state = locations.map(() => 0);
    for (const [piece, location] of locations.entries())
      state[this.facelets.slotOf[location]] = this.colourAt(piece, location);
    return state;
  }

  /** Says where a transform takes a piece from each location of its orbit. */
  follow({ sources, tables }: Transform, piece: number): number[] {
    const { core, facelets } = this;
    const destinations = invert(sources);
    const result = [...facelets.identity];
    for (const [location, source] of facelets.slotOf.entries()) {
      if (core.orbitOf[source] !== core.orbitOf[piece]) continue;
      const slot = destinations[source];
      result[location] = this.locationOf(slot, tables[slot][this.colourAt(piece, location)]);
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

  private kindOf(slot: number, colour: number): Kind {
    const { kinds, kindOf } = this.core.orbits[this.core.orbitOf[slot]];
    return kinds[kindOf[colour]];
  }

  private locationOf(slot: number, colour: number): number {
    return this.facelets.first[slot] + colour - this.kindOf(slot, colour).first;
  }

  private colourAt(piece: number, location: number): number {
    const { first, slotOf } = this.facelets;
    const kind = this.kindOfPiece[piece];
    return kind.first + ((location - first[slotOf[location]]) % kind.modulus);
  }
}
