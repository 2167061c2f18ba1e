import { Compilation, watchedKinds } from "../../enumerators/compiler/index.js";
import { openSpace } from "../../enumerators/index.js";
import { randomPuzzle, writeScratch } from "./random-puzzles.js";
import { inline, seeded } from "./runs.js";
import { SimulatedDisk } from "./simulated-disk.js";

export const NO_CACHE = { load: (_, __, build) => build() };

/** A puzzle, options for it, and the depth of each of its states. */
export function randomSearch(seed, adapt = (puzzle) => puzzle) {
  const random = seeded(seed * 7919 + 1);
  const pick = (items) => items[Math.floor(random() * items.length)];
  for (;;) {
    const puzzle = adapt(randomPuzzle(random), random);
    const names = [...puzzle.moves.keys()].filter((name) => name !== "x");
    const options = {
      metric: pick(["htm", "qtm"]),
      directed: random() < 0.25,
      moves: random() < 0.25 ? [pick(names), pick(names) + pick(["", "2", "'"])] : undefined,
      start: random() < 0.3 ? pick([names, [pick(names)], ["", pick(names), `${pick(names)}2`]]) : undefined,
    };
    if (options.start?.some((text) => !puzzle.isLegal(puzzle.play(text)))) continue;
    const states = puzzle.search(options, 1500);
    if (!states || states.size < 6 || [...states.values()].at(-1).depth > 14) continue;
    const isTws = puzzle.illegal.length > 0 || random() < 0.5;
    const file = isTws
      ? writeScratch("random.tws", puzzle.toTws())
      : writeScratch("random.json", JSON.stringify(puzzle.toKPuzzle()));
    return { puzzle, file, options, states, random };
  }
}

/** Any split is a right one if the outer coordinate holds what the rules look at. */
export function withRandomSplit(spec, random) {
  if (spec.indexing) return spec;
  const compilation = new Compilation({ definition: spec.definition }, spec);
  const usesParity = random() < 0.5;
  const { core } = compilation.reduced({ usesParity });
  const watched = watchedKinds(core);
  const split = core.orbits.map(({ kinds }, orbit) =>
    kinds.map(({ modulus }, kind) => {
      const identity = watched[orbit][kind] ? 0 : Math.floor(3 * random());
      return 3 * identity + (modulus === 1 ? identity : Math.floor(3 * random()));
    }),
  );
  return core.isUniform ? { ...spec, indexing: { usesParity, split } } : spec;
}

export function environmentWith(adjust = (spec) => spec) {
  const fileSystem = new SimulatedDisk();
  let space;
  return inline(
    fileSystem,
    undefined,
    (spec, _cache, _graph, { isNewRun } = {}) =>
      (space ??= openSpace(adjust(spec), NO_CACHE, undefined, { isNewRun })),
  );
}
