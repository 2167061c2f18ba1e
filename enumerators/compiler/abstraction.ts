// An abstraction looks at a puzzle and tells less apart: it makes some pieces identical, and ignores some
// orientations. Every solution of a position also solves its abstraction, so the distance there is a lower bound.
// A table of those distances is a pattern database.
//
// An abstraction becomes a definition of its own, which the engine enumerates like any other. Its solved state is
// the target and its moves are the inverses, so a depth is a distance to the target even if the moves are directed.

import { multinomial } from "../../src/base/arithmetic.js";
import { blockSizeFor } from "../../src/base/layout/index.js";
import type { Metric } from "../../src/base/metric.js";
import type { Definition, Pattern, Placement } from "../definitions/index.js";
import type { SpaceSpec } from "../space.js";
import { type Condition, type Core, type CoreState, keepsTwistSums } from "./core.js";
import { Compilation } from "./index.js";
import { chooseWalkableSplit } from "./indexed/choose-split.js";

/** Kinds of one orbit with the same label look alike, and must have the same modulus: their own, or 1. */
export interface Look {
  readonly label: number;
  readonly modulus: number;
}

/** An abstraction has a look for each orbit and kind. A kind that a move depends on must keep a label to itself. */
export type Abstraction = readonly (readonly Look[])[];

/** Bounds the number of states of an abstraction. It knows of a fixed sum of orientations, and of no other law. */
export function abstractionSize(
  core: Core,
  abstraction: Abstraction,
  keepsSums = keepsTwistSums(core),
): number {
  return core.orbits.reduce((size, { kinds, orientations }, orbit) => {
    const counts = new Map<number, number>();
    let twists = 1;
    abstraction[orbit].forEach(({ label, modulus }, kind) => {
      counts.set(label, (counts.get(label) ?? 0) + kinds[kind].count);
      twists *= modulus ** kinds[kind].count;
    });
    const hasLaw = keepsSums[orbit] && abstraction[orbit].every(({ modulus }) => modulus === orientations);
    return (size * multinomial([...counts.values()]) * twists) / (hasLaw ? orientations : 1);
  }, 1);
}

export function abstractPattern(
  { orbits, orbitOf }: Core,
  abstraction: Abstraction,
  state: CoreState,
): Pattern {
  const pieces = state.map((colour, slot) => {
    const { kinds, kindOf } = orbits[orbitOf[slot]];
    const look = abstraction[orbitOf[slot]][kindOf[colour]];
    return { ...look, twist: (colour - kinds[kindOf[colour]].first) % look.modulus };
  });
  return {
    labels: pieces.map(({ label }) => label),
    orientations: pieces.map(({ twist }) => twist),
    moduli: pieces.map(({ modulus }) => modulus),
  };
}

/** A rule about a piece that has lookalikes is dropped, as all glue is. That can only shorten a distance. */
function abstractDefinition(core: Core, abstraction: Abstraction): Definition {
  const placementsOf = ({ slot, colours }: Condition): Placement[] => {
    const looks = abstraction[core.orbitOf[slot]];
    const { kinds } = core.orbits[core.orbitOf[slot]];
    const isMet = (label: number): boolean =>
      looks.every((look, kind) => look.label !== label || colours[kinds[kind].first]);
    return [...new Set(looks.map(({ label }) => label))].filter(isMet).map((label) => ({ slot, label }));
  };
  return {
    orbits: core.orbits.map(({ pieces, orientations }, orbit) => ({
      name: `O${orbit}`,
      pieces,
      orientations,
    })),
    solved: abstractPattern(core, abstraction, core.starts[0]),
    moves: core.inverses.map((cases, move) => ({
      name: `m${move}x`,
      role: "move",
      cases: cases.flatMap(({ permutation, when }) =>
        when ? placementsOf(when).map((placement) => ({ permutation, when: placement })) : [{ permutation }],
      ),
    })),
    illegal: core.illegal.flatMap(placementsOf),
  };
}

/** The core's moves must be distinct, and none may be the identity. The spec has no indexing yet. */
export function abstractSpec(name: string, metric: Metric, core: Core, abstraction: Abstraction): SpaceSpec {
  return {
    name,
    metric,
    symmetry: "none",
    directed: true,
    definition: abstractDefinition(core, abstraction),
  };
}

/**
 * Gives a spec an indexing whose links can be followed one state at a time, and bounds its number of indexes.
 * Returns null if it has none.
 */
export function withWalkableIndex(
  spec: SpaceSpec,
  states: number,
): { spec: SpaceSpec; indexes: number } | null {
  const { core } = new Compilation({ definition: spec.definition as Definition }, spec).reduced({
    usesParity: true,
  });
  const found = core.orbits.length > 0 && chooseWalkableSplit(core, states);
  if (!found) return null;
  const [outer, rows, columns] = found.sizes;
  return {
    spec: { ...spec, indexing: { usesParity: true, split: found.split } },
    indexes: outer * blockSizeFor(rows, columns),
  };
}
