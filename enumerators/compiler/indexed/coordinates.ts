import type { Core, CoreState, Transform } from "../index.js";
import { appearanceOf, OUTER, type Split } from "./split.js";

/**
 * A value of the outer coordinate is itself a state, in which each colour is replaced by the first that looks
 * the same to this coordinate. So moves, symmetries and rules apply to it as they do to any state.
 */
export class OuterCoordinate {
  /** For each orbit and colour, this lists all the colours that look the same. */
  readonly lookalikes: number[][][];
  private readonly firstLike: number[][];

  constructor(core: Core, split: Split) {
    this.lookalikes = core.orbits.map(({ kindOf }, orbit) => {
      const classes = new Map<string, number[]>();
      return kindOf.map((_, colour) => {
        const { code } = appearanceOf(core, orbit, split[orbit], colour, OUTER);
        const found = classes.get(code) ?? [];
        classes.set(code, found);
        found.push(colour);
        return found;
      });
    });
    const byOrbit = this.lookalikes.map((colours) => colours.map(([first]) => first));
    this.firstLike = core.orbitOf.map((orbit) => byOrbit[orbit]);
  }

  valueOf(state: CoreState): CoreState {
    return state.map((colour, slot) => this.firstLike[slot][colour]);
  }
}

/**
 * An inner coordinate is the row or the column. It lists the slots that it looks at, region by region and
 * otherwise in order. A place is a position in that list, and a point is a place together with one thing that
 * can lie there. A value has one point for each place. Within a block, a move or a symmetry is then just a
 * permutation of the points: six distinct pieces without orientations make 6 places, 36 points and 720
 * values.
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
  private readonly firstPoint: number[] = [];

  constructor(
    private readonly core: Core,
    split: Split,
    rowOrColumn: number,
    private readonly outer: OuterCoordinate,
  ) {
    const regions = new Map<string, { number: number; codes: string[]; places: number }>();
    const seen = core.orbits.map(({ kindOf, kinds }, orbit) =>
      kindOf.map((kind, colour) => {
        const appearance = appearanceOf(core, orbit, split[orbit], colour, rowOrColumn);
        if (appearance.region === null) return { region: -1, code: 0 };
        const region = regions.get(`${orbit} ${appearance.region}`) ?? {
          number: regions.size,
          codes: [],
          places: 0,
        };
        regions.set(`${orbit} ${appearance.region}`, region);
        if (!region.codes.includes(appearance.code)) region.codes.push(appearance.code);
        if (colour === kinds[kind].first) region.places += kinds[kind].count;
        return { region: region.number, code: region.codes.indexOf(appearance.code) };
      }),
    );
    this.regionOf = seen.map((colours) => colours.map(({ region }) => region));
    this.codeOf = seen.map((colours) => colours.map(({ code }) => code));
    let degree = 0;
    for (const { codes, places } of regions.values()) {
      this.firstPlace.push(this.firstPoint.length);
      for (let place = 0; place < places; place++, degree += codes.length) this.firstPoint.push(degree);
    }
    this.width = this.firstPoint.length;
    this.degree = degree;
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
    for (let slot = 0; slot < sources.length; slot++) {
      if (placesAfter[slot] < 0) continue;
      const source = sources[slot];
      for (const colour of this.outer.lookalikes[this.core.orbitOf[source]][before[source]]) {
        image[this.pointOf(placesBefore[source], source, colour)] = this.pointOf(
          placesAfter[slot],
          slot,
          tables[slot][colour],
        );
      }
    }
    return image;
  }
}
