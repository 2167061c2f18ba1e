import type { TableCache } from "../../src/base/table-cache.js";
import { TooMuchWork, unlessTooMuch, WorkLimit } from "../../src/group/index.js";
import { digest } from "../fingerprint.js";
import type { Indexing, Purpose, Space, SpaceSpec } from "../space.js";
import { backEndOf, chooseIndexing, tablesFor, WIDE } from "./choose-indexing.js";
import { fingerprintPartsOf } from "./core-fingerprint.js";
import { type ReachableSet, sizeWithinZones } from "./full-groups.js";
import { Compilation, type CoreState, conditionsOf, corePuzzle, type ExtendedDefinition } from "./index.js";
import type { IndexTables } from "./index-options.js";
import { MAX_KEPT_BYTES } from "./piece-chain.js";

/** Raise this with any change to the compiler, so that cached tables are rebuilt. */
const TABLE_REVISION = 12;

/**
 * These limit the steps of the work on a group, and then of that on an index. The quick ones take up to about
 * half a second each. Past the thorough one for a group, its exact size is not worth the wait.
 */
const QUICK_STEPS = { group: 6e7, index: 2e8 };
const THOROUGH_STEPS = { group: 3e9, index: Number.POSITIVE_INFINITY };
/** A search that cannot make more products than this is shallow. It takes about a second with whole states. */
const SHALLOW_PRODUCTS = 2e7;
/** Each facelet of each move takes this much of a thread, in the lists of the definition and of the core. */
const BYTES_PER_MOVED_FACELET = 64;

/** The cache stores this record, with the names of its fields. */
interface Compiled extends IndexTables {
  readonly size: string;
  readonly isExact: boolean;
  /** This says how much work the reachable set took, if it was found. */
  readonly effort: "quick" | "thorough" | null;
}

function isShallow({ moves }: Compilation, startCount: number, depth: number | undefined): boolean {
  return depth !== undefined && startCount * moves.length ** Math.min(depth, 64) <= SHALLOW_PRODUCTS;
}

function limitFor(
  effort: "quick" | "thorough",
  work: "group" | "index",
  spareBytes = MAX_KEPT_BYTES,
): WorkLimit {
  if (effort === "quick") return new WorkLimit(QUICK_STEPS[work], MAX_KEPT_BYTES / 4 / 8);
  return new WorkLimit(
    THOROUGH_STEPS[work],
    work === "group" ? Math.min(spareBytes, MAX_KEPT_BYTES) / 8 : undefined,
  );
}

/**
 * Chooses an indexing and builds its tables. A run that exists already has its indexing `fixed`. If the work is
 * `optional`, whatever is not quick is left out: the size is then a bound, and the states may be stored whole.
 */
function compile(
  compilation: Compilation,
  fixed: Indexing | undefined,
  isOptional: boolean,
  purpose: Purpose,
): Compiled {
  let effort: Compiled["effort"] = "quick";
  let reachable = compilation.reachableSet(limitFor(effort, "group"));
  if (!reachable && !isOptional) {
    if (purpose.mustBeQuick) throw new TooMuchWork();
    effort = "thorough";
    reachable = compilation.reachableSet(limitFor(effort, "group", purpose.spareBytes));
  }
  const build = (): IndexTables => {
    const limit = limitFor(isOptional || purpose.mustBeQuick ? "quick" : "thorough", "index");
    return fixed
      ? tablesFor(compilation, fixed, limit)
      : chooseIndexing(compilation, reachable, limit, purpose.wantsBlocks);
  };
  const { core } = compilation.reduced({ gathersPieces: true });
  return {
    ...(isOptional ? (unlessTooMuch(build) ?? WIDE) : build()),
    size: String(reachable?.size ?? sizeWithinZones(core)),
    isExact: reachable !== null && !(compilation.isDirected && conditionsOf(core).length > 0),
    effort: reachable && effort,
  };
}

/** Makes a space from a definition: an indexed one if it can, and otherwise a wide one. */
export function compiledSpace(
  wanted: SpaceSpec,
  extended: ExtendedDefinition,
  cache: TableCache,
  purpose: Purpose = {},
): Space<CoreState> {
  const compilation = new Compilation(extended, wanted, (find) => {
    if (extended.definition.rotations) return find();
    const key = digest([TABLE_REVISION, extended.definition]);
    return cache.load(
      `relabellings-${key.slice(0, 16)}`,
      key,
      find,
      `Rotations and mirrors of ${wanted.name}`,
    );
  });
  const { moves, isDirected } = compilation;
  const moveNames = moves.map(({ name }) => name);
  const search = digest([extended.definition, moveNames, wanted.starts ?? null, wanted.symmetry]);
  const load = (indexing: Indexing | undefined, isOptional: boolean, build: () => Compiled): Compiled => {
    const key = digest([search, indexing ?? !!purpose.wantsBlocks, isOptional]);
    return cache.load(
      `puzzle-${key.slice(0, 16)}`,
      digest([TABLE_REVISION, key]),
      build,
      `Move tables of ${wanted.name} (${wanted.metric})`,
    );
  };
  // The threads and the readers of a wide run have no use for its size.
  const needsLittle = wanted.indexing === "wide" && purpose.wantsSize === undefined;
  const isOptional =
    needsLittle ||
    ((wanted.indexing ?? "wide") === "wide" &&
      !purpose.wantsSize &&
      isShallow(compilation, wanted.starts?.length ?? 1, purpose.depth));
  const compiled =
    (purpose.compiled as Compiled | undefined) ??
    load(wanted.indexing, isOptional, () => {
      const built = compile(compilation, wanted.indexing, isOptional, purpose);
      // Workers and later commands will ask for the chosen indexing by name, so the tables are cached under it too.
      if (!wanted.indexing) load(built.indexing, built.indexing === "wide", () => built);
      return built;
    });

  const { indexing, effort } = compiled;
  const { core, stateOf, originsOf } = compilation.reduced(indexing === "wide" ? {} : indexing);
  const mayShortenStates = !!(wanted.hasShortStates || purpose.isNewRun);
  const { storage, indexer, meaning, hasShortStates } = backEndOf(
    core,
    compilation.inverses,
    compiled,
    mayShortenStates,
  );
  const reachableSet = (): ReachableSet | null =>
    effort && compilation.reachableSet(limitFor(effort, "group"));
  const movedFacelets = moves.length * moves[0].cases.length * moves[0].cases[0].permutation.length;
  return {
    ...storage,
    heapBytes: (storage.heapBytes ?? 0) + BYTES_PER_MOVED_FACELET * movedFacelets,
    spec: { ...wanted, indexing, ...(hasShortStates && { hasShortStates }) },
    fingerprint: digest([moveNames, ...fingerprintPartsOf(core), indexing, ...meaning]),
    moveNames,
    inverseNames: moves.map(({ inverseName }) => inverseName),
    isDirected,
    size: BigInt(compiled.size),
    isSizeExact: compiled.isExact,
    symmetryCount: core.symmetries.length,
    compiled,
    puzzle: corePuzzle(core, indexer, {
      read: (position) => stateOf(compilation.read(position, reachableSet())),
      spell: (state) => compilation.spell(originsOf(state), reachableSet()),
    }),
  };
}
