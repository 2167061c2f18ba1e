import { InputError } from "../../src/base/errors.js";
import type { TableCache } from "../../src/base/table-cache.js";
import { digest } from "../fingerprint.js";
import type { Indexing, Space, SpaceSpec } from "../space.js";
import { Compilation, type CoreState, corePuzzle, type ExtendedDefinition } from "./index.js";
import {
  chooseSplit,
  indexedStorage,
  type LinkTables,
  meaningOf,
  perfectHash,
  tabulateLinks,
} from "./indexed/index.js";
import { StatePacking, wideStorage } from "./wide/index.js";

/** Raise this with any change to the compiler, so that cached tables are rebuilt. */
const TABLE_REVISION = 1;

/** The cache stores this record, with the names of its fields. */
interface CachedCompilation {
  readonly indexing: Indexing;
  readonly links: LinkTables | null;
  readonly size: string;
  readonly isExact: boolean;
}

/** Chooses an indexing and builds its tables. A run that exists already has its indexing `fixed`. */
function compile(compilation: Compilation, fixed: Indexing | undefined): CachedCompilation {
  const { size, isExact } = compilation.size();
  const usesParity = fixed === undefined ? compilation.canUseParity : fixed !== "wide" && fixed.usesParity;
  const split =
    fixed === undefined ? chooseSplit(compilation.core(usesParity)) : fixed === "wide" ? null : fixed.split;
  const links = split && tabulateLinks(compilation.core(usesParity), compilation.inverses, split);
  if (split && !links && fixed)
    throw new InputError("The index scheme of this run does not fit its definition.");
  return { indexing: split && links ? { usesParity, split } : "wide", links, size: size.toString(), isExact };
}

/** Makes an indexed space from a definition if it can, and otherwise a wide one. */
export function compiledSpace(
  wanted: SpaceSpec,
  extended: ExtendedDefinition,
  cache: TableCache,
): Space<CoreState> {
  const compilation = new Compilation(extended, wanted);
  const { moves, isDirected } = compilation;
  const load = (indexing: Indexing | undefined, build: () => CachedCompilation): CachedCompilation => {
    const search = digest([
      extended.definition,
      moves,
      wanted.starts ?? null,
      wanted.symmetry,
      indexing ?? null,
    ]);
    return cache.load(`puzzle-${search.slice(0, 16)}`, digest([TABLE_REVISION, search]), build);
  };
  const compiled = load(wanted.indexing, () => {
    const built = compile(compilation, wanted.indexing);
    // Workers and later commands will ask for the chosen indexing by name, so the tables are cached under it
    // too.
    return wanted.indexing ? built : load(built.indexing, () => built);
  });

  const { indexing, links } = compiled;
  const usesParity = indexing !== "wide" && indexing.usesParity;
  const core = compilation.core(usesParity);
  const packing = new StatePacking(core);
  const indexer = links && indexing !== "wide" ? perfectHash(core, indexing.split, links) : packing;
  const rules = [
    core.starts,
    core.illegal,
    core.moves.map((cases) => cases.map(({ permutation, when }) => [permutation, when])),
  ];
  return {
    ...(links ? indexedStorage(links, core.symmetries.length) : wideStorage(core, packing)),
    spec: { ...wanted, indexing },
    fingerprint: digest([
      moves.map(({ name }) => name),
      rules,
      core.symmetries,
      indexing,
      ...(links ? meaningOf(links) : [packing.widths]),
    ]),
    moveNames: moves.map(({ name }) => name),
    inverseNames: moves.map(({ inverseName }) => inverseName),
    isDirected,
    size: BigInt(compiled.size),
    isSizeExact: compiled.isExact,
    symmetryCount: core.symmetries.length,
    puzzle: corePuzzle(core, indexer, (position) => compilation.read(position, usesParity)),
  };
}
