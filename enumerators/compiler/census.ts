// The states that a start can reach are counted by the orbit-stabilizer theorem, a part at a time: first the
// pieces that the rules look at, then the distinct pieces, then each kind of identical ones. Each part's
// orbit is taken under the moves that leave the earlier parts as they are in the start.

import {
  invert,
  keyOf,
  multiply,
  type Permutation,
  StabilizerChain,
  TooMuchWork,
} from "../../src/group/index.js";
import { Facelets } from "../definitions/index.js";
import { type Core, type Kind, play, type State, watchedKinds } from "./core.js";

// Past these, the exact size is not worth the wait or the memory.
const MAX_CHAIN_WORK = 4e8;
const MAX_LISTED_FACELETS = 6e6;

type View = (state: State) => string;
type Edge = { state: State; permutation: Permutation };

/** Brings one more part of a state to that of the start, or returns null if no moves can. */
type Step = (state: State) => State | null;

class Component {
  size = 1n;
  private readonly steps: Step[] = [];
  private readonly facelets: Facelets;
  private generators: readonly Permutation[];
  private order = 0n;

  constructor(
    private readonly core: Core,
    private readonly start: State,
  ) {
    this.facelets = new Facelets(core.orbits);
    this.generators = core.moves.flat().map(({ permutation }) => permutation);
    const watched = watchedKinds(core);
    if (watched.flat().includes(true)) {
      const view = this.view((orbit, kind) => (watched[orbit][kind] ? kind + 1 : 0));
      const edgesOf = (state: State): Edge[] =>
        core.moves
          .flatMap((cases, move) => [cases, core.inverses[move]])
          .flatMap((cases) => {
            const played = play(core, state, cases);
            return played ? [{ state: played.state, permutation: played.by.permutation }] : [];
          });
      this.list(view, edgesOf);
    }

    const kinds = core.orbits.flatMap((orbit, place) =>
      orbit.kinds.map((kind, number) => {
        const slots = start.flatMap((colour, slot) =>
          core.orbitOf[slot] === place && orbit.kindOf[colour] === number ? [slot] : [],
        );
        return {
          ...kind,
          orbit: place,
          number,
          slots,
          isDistinct: slots.length === 1 && kind.modulus === orbit.orientations,
        };
      }),
    );
    this.chain(kinds.filter(({ isDistinct }) => isDistinct));
    for (const { orbit, number, first, modulus } of kinds
      .filter(({ isDistinct }) => !isDistinct)
      .sort((a, b) => a.slots.length - b.slots.length)) {
      const isThisKind = (place: number, kind: number): boolean => place === orbit && kind === number;
      this.list(this.view((place, kind) => Number(isThisKind(place, kind))));
      if (modulus > 1)
        this.list(this.view((place, kind, colour) => (isThisKind(place, kind) ? colour - first : 0)));
    }
  }

  contains(state: State): boolean {
    const last = this.steps.reduce<State | null>((current, step) => current && step(current), state);
    return last !== null && keyOf(last) === keyOf(this.start);
  }

  private view(show: (orbit: number, kind: number, colour: number) => number): View {
    const { orbits, orbitOf } = this.core;
    const shown = orbits.map(({ kindOf }, orbit) => kindOf.map((kind, colour) => show(orbit, kind, colour)));
    return (state) => keyOf(state.map((colour, slot) => shown[orbitOf[slot]][colour]));
  }

  private apply(state: State, permutation: Permutation): State {
    const { facelets, core } = this;
    return state.map((_, slot) => {
      const colour = state[facelets.sourceOf(permutation, slot)];
      const { kinds, kindOf } = core.orbits[core.orbitOf[slot]];
      const { first, modulus } = kinds[kindOf[colour]];
      return first + ((colour - first + facelets.twistOf(permutation, slot)) % modulus);
    });
  }

  private newChain(generators: readonly Permutation[], base: number[] = []): StabilizerChain {
    return new StabilizerChain(generators, base, MAX_CHAIN_WORK / (1 + this.facelets.slotOf.length));
  }

  /** Distinct pieces are the base of a stabilizer chain. */
  private chain(pieces: readonly (Kind & { orbit: number; slots: number[] })[]): void {
    const { facelets, core, start } = this;
    const chain = this.newChain(
      this.generators,
      pieces.map(({ slots }) => facelets.first[slots[0]]),
    );
    ({ generators: this.generators, order: this.order } = chain.stabilizer(pieces.length));
    this.size *= chain.order / this.order;
    pieces.forEach(({ orbit, first, modulus, slots: [home] }, level) => {
      this.steps.push((state) => {
        const slot = state.findIndex(
          (colour, place) => core.orbitOf[place] === orbit && colour >= first && colour < first + modulus,
        );
        const step =
          slot < 0
            ? null
            : chain.stepTo(level, facelets.first[slot] + ((start[home] - state[slot] + modulus) % modulus));
        return step === "none" ? state : step && this.apply(state, step);
      });
    });
  }

  /** Any other part has its orbit listed. With `edgesOf`, the moves depend on it, and no order is known yet. */
  private list(view: View, edgesOf?: (state: State) => Edge[]): void {
    const { generators, facelets } = this;
    const follow =
      edgesOf ??
      ((state: State) =>
        generators.map((permutation) => ({ state: this.apply(state, permutation), permutation })));
    const orbit = new Map([[view(this.start), { state: this.start, permutation: facelets.identity }]]);
    for (const from of orbit.values()) {
      for (const { state, permutation } of follow(from.state)) {
        if (!orbit.has(view(state)))
          orbit.set(view(state), { state, permutation: multiply(from.permutation, permutation) });
      }
      if (orbit.size * facelets.slotOf.length > MAX_LISTED_FACELETS) throw new TooMuchWork();
    }
    if (orbit.size === 1 && !edgesOf) return;
    this.size *= BigInt(orbit.size);
    this.order /= BigInt(orbit.size);
    const back = (state: State): Permutation | undefined => orbit.get(view(state))?.permutation;
    this.steps.push((state) => {
      const there = back(state);
      return there ? this.apply(state, invert(there)) : null;
    });

    // Schreier's lemma. With the order known, a few of its generators are enough.
    const stabilizer = this.newChain([]);
    const found: Permutation[] = [];
    for (const from of orbit.values()) {
      if (stabilizer.order === this.order) break;
      for (const { state, permutation } of follow(from.state)) {
        const loop = multiply(multiply(from.permutation, permutation), invert(back(state) as Permutation));
        if (stabilizer.add(loop)) found.push(loop);
      }
    }
    this.generators = found;
  }
}

export interface Census {
  readonly size: bigint;
  contains(state: State): boolean;
}

/** Null if it would take too long. Under rules, a directed search may reach only part of this. */
export function takeCensus(core: Core): Census | null {
  const components: Component[] = [];
  const contains = (state: State): boolean => components.some((component) => component.contains(state));
  try {
    for (const start of core.starts) if (!contains(start)) components.push(new Component(core, start));
  } catch (error) {
    if (error instanceof TooMuchWork) return null;
    throw error;
  }
  return { size: components.reduce((total, { size }) => total + size, 0n), contains };
}

/** Every arrangement of the pieces of each start, reachable or not. */
export function sizeBound({ orbits, starts }: Core): bigint {
  const arrangements = (start: State): bigint =>
    orbits.reduce((product, { firstSlot, pieces, kinds, kindOf }) => {
      const seen = kinds.map(() => 0n);
      return start
        .slice(firstSlot, firstSlot + pieces)
        .reduce(
          (ways, colour, place) =>
            (ways * BigInt((place + 1) * kinds[kindOf[colour]].modulus)) / ++seen[kindOf[colour]],
          product,
        );
    }, 1n);
  return starts.reduce((total, start) => total + arrangements(start), 0n);
}
