import type { Core, State, Transform } from "../index.js";
import { OUTER, type Split, sightOf } from "./split.js";

/** The outer coordinate. Its value is a state in which each colour is the first of those that look the same. */
export class OuterView {
  /** For each orbit and colour, all the colours that look like it. */
  readonly lookalikes: number[][][];
  private readonly firstLike: number[][];

  constructor(core: Core, split: Split) {
    this.lookalikes = core.orbits.map(({ kindOf }, orbit) => {
      const classes = new Map<string, number[]>();
      return kindOf.map((_, colour) => {
        const { code } = sightOf(core, orbit, split[orbit], colour, OUTER);
        const found = classes.get(code) ?? [];
        classes.set(code, found);
        found.push(colour);
        return found;
      });
    });
    const byOrbit = this.lookalikes.map((colours) => colours.map(([first]) => first));
    this.firstLike = core.orbitOf.map((orbit) => byOrbit[orbit]);
  }

  valueOf(state: State): State {
    return state.map((colour, slot) => this.firstLike[slot][colour]);
  }
}

/**
 * The row or the column. Its slots are listed group by group, each group in slot order. A value is one
 * "point" for each place in that list: the place together with what lies there. A move then permutes the points.
 */
export class InnerView {
  /** The number of places. */
  readonly width: number;
  /** The number of points. */
  readonly degree: number;
  /** For each orbit and colour. */
  private readonly groupOf: number[][];
  private readonly codeOf: number[][];
  private readonly firstPlace: number[] = [];
  private readonly firstPoint: number[] = [];

  constructor(
    private readonly core: Core,
    split: Split,
    coordinate: number,
    private readonly outer: OuterView,
  ) {
    const groups = new Map<string, { number: number; codes: string[]; places: number }>();
    const seen = core.orbits.map(({ kindOf, kinds }, orbit) =>
      kindOf.map((kind, colour) => {
        const sight = sightOf(core, orbit, split[orbit], colour, coordinate);
        if (sight.group === null) return { group: -1, code: 0 };
        const group = groups.get(`${orbit} ${sight.group}`) ?? { number: groups.size, codes: [], places: 0 };
        groups.set(`${orbit} ${sight.group}`, group);
        if (!group.codes.includes(sight.code)) group.codes.push(sight.code);
        if (colour === kinds[kind].first) group.places += kinds[kind].count;
        return { group: group.number, code: group.codes.indexOf(sight.code) };
      }),
    );
    this.groupOf = seen.map((colours) => colours.map(({ group }) => group));
    this.codeOf = seen.map((colours) => colours.map(({ code }) => code));
    let degree = 0;
    for (const { codes, places } of groups.values()) {
      this.firstPlace.push(this.firstPoint.length);
      for (let place = 0; place < places; place++, degree += codes.length) this.firstPoint.push(degree);
    }
    this.width = this.firstPoint.length;
    this.degree = degree;
  }

  /** The place of each slot, or -1. It depends on the outer value alone. */
  placesIn(state: State): number[] {
    const next = [...this.firstPlace];
    return state.map((colour, slot) => {
      const group = this.groupOf[this.core.orbitOf[slot]][colour];
      return group < 0 ? -1 : next[group]++;
    });
  }

  pointsOf(state: State): number[] {
    const points = new Array<number>(this.width);
    this.placesIn(state).forEach((place, slot) => {
      if (place >= 0) points[place] = this.pointOf(place, slot, state[slot]);
    });
    return points;
  }

  pointOf(place: number, slot: number, colour: number): number {
    return this.firstPoint[place] + this.codeOf[this.core.orbitOf[slot]][colour];
  }

  /** Where a transform takes each point, for states with the outer value `before`. */
  imageOf(
    { sources, tables }: Transform,
    before: State,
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
