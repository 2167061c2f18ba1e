import { identity, type Permutation } from "../../../src/group/index.js";
import { type Core, type CoreState, keepsTwistSums, type Transform, twisted } from "../index.js";
import { appearanceOf, BLOCK, BUCKET, COLUMN, OUTER, ROW, type Split } from "./split.js";
import type { OrbitSum } from "./syndromes.js";

/**
 * A value of the outer coordinate is itself a state, in which each colour is replaced by the first that looks
 * the same to this coordinate. So moves, symmetries and rules apply to it as they do to any state. The
 * same goes for the bucket, which is a part of it.
 */
export class OuterCoordinate {
  /** For each orbit and colour, this lists all the colours that look the same. */
  readonly lookalikes: number[][][];
  private readonly firstLike: number[][];
  private readonly orbitOf: readonly number[];

  constructor(core: Core, split: Split, outerOrBucket: number) {
    this.lookalikes = core.orbits.map(({ kindOf }, orbit) => {
      const classes = new Map<string, number[]>();
      return kindOf.map((_, colour) => {
        const { code } = appearanceOf(core, orbit, split[orbit], colour, outerOrBucket);
        const found = classes.get(code) ?? [];
        classes.set(code, found);
        found.push(colour);
        return found;
      });
    });
    const byOrbit = this.lookalikes.map((colours) => colours.map(([first]) => first));
    this.orbitOf = core.orbitOf;
    this.firstLike = core.orbitOf.map((orbit) => byOrbit[orbit]);
  }

  /** Lists, for each slot, the colours that it may have in a state with this value. */
  choicesIn(value: ArrayLike<number>): (readonly number[])[] {
    return this.orbitOf.map((orbit, slot) => this.lookalikes[orbit][value[slot]]);
  }

  /** Compares the value of a state's image with another value, in lexicographic order. */
  compareImage(state: CoreState, { sources, tables }: Transform, value: CoreState): number {
    for (let slot = 0; slot < sources.length; slot++) {
      const order = this.firstLike[slot][tables[slot][state[sources[slot]]]] - value[slot];
      if (order !== 0) return order;
    }
    return 0;
  }

  valueOf(state: CoreState): CoreState {
    const value = new Array<number>(state.length);
    for (let slot = 0; slot < state.length; slot++) value[slot] = this.firstLike[slot][state[slot]];
    return value;
  }
}

interface Piece {
  readonly kind: number;
  readonly twist: number;
}

interface Region {
  readonly number: number;
  readonly orbit: number;
  readonly codes: string[];
  /** This gives, for each code, the first piece that has it. */
  readonly pieces: Piece[];
  places: number;
  /** This is true if the region has several pieces, and the coordinate tells them all apart. */
  isOrdered: boolean;
}

/**
 * An inner coordinate is the row or the column within an outer value, or the block within a bucket. It lists the
 * slots that it looks at, region by region and otherwise in order. A place is a position in that list, and a point
 * is a place together with one thing that can lie there. A value has one point for each place. Within a block, a
 * move or a symmetry is then just a permutation of the points: six distinct pieces without orientations make 6
 * places, 36 points and 720 values.
 */
export class InnerCoordinate {
  /** There are this many places. */
  readonly width: number;
  /** There are this many points. */
  readonly degree: number;
  /**
   * For each orbit and colour, these give the number of its region (or -1), and of its code within that
   * region.
   */
  private readonly regionOf: number[][];
  private readonly codeOf: number[][];
  private readonly firstPlace: number[] = [];
  private readonly regionsOfOrbit: Region[][];
  /** This gives the first point of each place, and then the degree. */
  readonly firstPoint: number[] = [];

  constructor(
    private readonly core: Core,
    split: Split,
    coordinate: number,
    private readonly outer: OuterCoordinate,
  ) {
    const regions = new Map<string, Region>();
    const seen = core.orbits.map(({ kindOf, kinds }, orbit) =>
      kindOf.map((kind, colour) => {
        const appearance = appearanceOf(core, orbit, split[orbit], colour, coordinate);
        if (appearance.region === null) return { region: -1, code: 0 };
        const region = regions.get(`${orbit} ${appearance.region}`) ?? {
          number: regions.size,
          orbit,
          codes: [],
          pieces: [],
          places: 0,
          isOrdered: false,
        };
        regions.set(`${orbit} ${appearance.region}`, region);
        if (!region.codes.includes(appearance.code)) {
          region.codes.push(appearance.code);
          region.pieces.push({ kind, twist: colour - kinds[kind].first });
        }
        if (colour === kinds[kind].first) region.places += kinds[kind].count;
        return { region: region.number, code: region.codes.indexOf(appearance.code) };
      }),
    );
    this.regionOf = seen.map((colours) => colours.map(({ region }) => region));
    this.codeOf = seen.map((colours) => colours.map(({ code }) => code));
    this.regionsOfOrbit = core.orbits.map(() => []);
    for (const region of regions.values()) {
      region.isOrdered =
        region.places > 1 && new Set(region.pieces.map(({ kind }) => kind)).size === region.places;
      this.regionsOfOrbit[region.orbit].push(region);
    }
    let degree = 0;
    for (const { codes, places } of regions.values()) {
      this.firstPlace.push(this.firstPoint.length);
      for (let place = 0; place < places; place++, degree += codes.length) this.firstPoint.push(degree);
    }
    this.width = this.firstPoint.length;
    this.degree = degree;
    this.firstPoint.push(degree);
  }

  /** Returns the place of each slot, or -1 if it has none. That depends on the outer value alone. */
  placesIn(state: CoreState): number[] {
    const next = [...this.firstPlace];
    return state.map((colour, slot) => {
      const region = this.regionOf[this.core.orbitOf[slot]][colour];
      return region < 0 ? -1 : next[region]++;
    });
  }

  pointsOf(state: CoreState): number[] {
    const points = new Array<number>(this.width);
    this.placesIn(state).forEach((place, slot) => {
      if (place >= 0) points[place] = this.pointOf(place, slot, state[slot]);
    });
    return points;
  }

  /** Returns the part that a value has in a sum of an orbit. Swaps count in the regions that tell all pieces apart. */
  sumIn({ orbit, isOfTwists }: OrbitSum, points: readonly number[]): number {
    let total = 0;
    for (const region of this.regionsOfOrbit[orbit]) {
      const first = this.firstPlace[region.number];
      const pieceAt = (place: number): Piece => region.pieces[points[place] - this.firstPoint[place]];
      const isOrderWanted = !isOfTwists && region.isOrdered;
      for (let place = first; place < first + region.places; place++) {
        if (isOfTwists) total += pieceAt(place).twist;
        for (let earlier = first; isOrderWanted && earlier < place; earlier++)
          total += Number(pieceAt(earlier).kind > pieceAt(place).kind);
      }
    }
    return total;
  }

  /** Returns a swap or a twist that adds one to a sum, and leaves the others. The coordinate must hold that sum. */
  stepOf({ orbit, isOfTwists }: OrbitSum): Permutation {
    const { number } = this.regionsOfOrbit[orbit].find(({ pieces, isOrdered }) =>
      isOfTwists ? pieces.some(({ twist }) => twist > 0) : isOrdered,
    ) as Region;
    const place = this.firstPlace[number];
    return isOfTwists
      ? this.twistAt(identity(this.degree), orbit, place, 1)
      : this.swapWithPrevious(place + 1);
  }

  /** Says which point a colour gives, apart from its place in its region. Returns null if it gives none. */
  readingOf(slot: number, colour: number): { first: number; stride: number; code: number } | null {
    const orbit = this.core.orbitOf[slot];
    const region = this.regionOf[orbit][colour];
    if (region < 0) return null;
    const [first, second] = this.firstPoint.slice(this.firstPlace[region]);
    return { first, stride: second - first, code: this.codeOf[orbit][colour] };
  }

  pointOf(place: number, slot: number, colour: number): number {
    return this.firstPoint[place] + this.codeOf[this.core.orbitOf[slot]][colour];
  }

  /**
   * Returns the point to which a transform takes each point, for the states that have the outer value
   * `before`.
   */
  imageOf(
    { sources, tables }: Transform,
    before: CoreState,
    placesBefore: readonly number[],
    placesAfter: readonly number[],
  ): number[] {
    const image = new Array<number>(this.degree);
    const { orbitOf } = this.core;
    for (let slot = 0; slot < sources.length; slot++) {
      if (placesAfter[slot] < 0) continue;
      const source = sources[slot];
      const table = tables[slot];
      const from = this.firstPoint[placesBefore[source]];
      const to = this.firstPoint[placesAfter[slot]];
      const codesBefore = this.codeOf[orbitOf[source]];
      const codesAfter = this.codeOf[orbitOf[slot]];
      for (const colour of this.outer.lookalikes[orbitOf[source]][before[source]])
        image[from + codesBefore[colour]] = to + codesAfter[table[colour]];
    }
    return image;
  }

  /** Narrows the colours that each slot of a state may have to those that agree with a value. */
  narrow(choices: readonly (readonly number[])[], points: ArrayLike<number>): (readonly number[])[] {
    const places = this.placesIn(choices.map(([colour]) => colour));
    return choices.map((colours, slot) => {
      const place = places[slot];
      return place < 0
        ? colours
        : colours.filter((colour) => this.pointOf(place, slot, colour) === points[place]);
    });
  }

  /**
   * Returns permutations of the points that lead from any value to every arrangement of its pieces. They are
   * the swaps of neighbouring places, and the twists. If this coordinate sees all the orientations of an orbit
   * whose sum is fixed, each twist is undone at the orbit's first place.
   */
  freeGenerators(): number[][] {
    const { core } = this;
    const keepsSum = keepsTwistSums(core);
    const generators: number[][] = [];
    core.orbits.forEach((orbit, number) => {
      const [regionOf, codeOf] = [this.regionOf[number], this.codeOf[number]];
      const seesAllTwists = regionOf.every(
        (region, colour) => region >= 0 && codeOf[colour] !== codeOf[twisted(orbit, colour, 1)],
      );
      const regions = [...new Set(regionOf)].filter((region) => region >= 0);
      for (const region of regions) {
        for (
          let place = this.firstPlace[region];
          place < (this.firstPlace[region + 1] ?? this.width);
          place++
        ) {
          const twist = this.twistAt(identity(this.degree), number, place, 1);
          const anchor = this.firstPlace[regions[0]];
          if (!keepsSum[number] || !seesAllTwists) generators.push(twist);
          else if (place !== anchor)
            generators.push(this.twistAt(twist, number, anchor, orbit.orientations - 1));
          if (place > this.firstPlace[region]) generators.push(this.swapWithPrevious(place));
        }
      }
    });
    return generators;
  }

  /** Makes an image twist the piece in one place. */
  private twistAt(image: number[], orbit: number, place: number, twists: number): number[] {
    const region = this.firstPlace.findLastIndex((first) => first <= place);
    const [first, codeOf] = [this.firstPoint[place], this.codeOf[orbit]];
    this.regionOf[orbit].forEach((own, colour) => {
      if (own === region)
        image[first + codeOf[colour]] = first + codeOf[twisted(this.core.orbits[orbit], colour, twists)];
    });
    return image;
  }

  private swapWithPrevious(place: number): number[] {
    const [first, second, end] = this.firstPoint.slice(place - 1);
    return identity(this.degree).map((point) =>
      point < first || point >= end ? point : point + (point < second ? 1 : -1) * (second - first),
    );
  }
}

export interface SplitCoordinates {
  readonly bucket: OuterCoordinate;
  readonly outer: OuterCoordinate;
  readonly block: InnerCoordinate;
  readonly row: InnerCoordinate;
  readonly column: InnerCoordinate;
}

export function coordinatesOf(core: Core, split: Split): SplitCoordinates {
  const bucket = new OuterCoordinate(core, split, BUCKET);
  const outer = new OuterCoordinate(core, split, OUTER);
  return {
    bucket,
    outer,
    block: new InnerCoordinate(core, split, BLOCK, bucket),
    row: new InnerCoordinate(core, split, ROW, outer),
    column: new InnerCoordinate(core, split, COLUMN, outer),
  };
}
