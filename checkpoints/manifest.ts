// This is the manifest of a search. docs/run-format.md describes it for other readers. In it, a run is a file
// with one level of a range of buckets, and a pack is a file with several levels as nibbles.

import { z } from "zod";
import { type Level, locateLevel, type Segment, type StoredFile } from "../buckets/index.js";
import { InputError } from "../src/base/errors.js";
import {
  binary,
  bigCount as count,
  Format,
  metricName,
  natural,
  duration as seconds,
} from "../src/base/format.js";
import { range, segment, storedFile } from "./data-files.js";

const method = z.enum(["ddd", "blocked", "wide"]);

const countedLevel = z.object({
  depth: natural,
  count,
  unreduced: count,
  seconds,
  /** The planner's unit costs gave this time for the work that was done. */
  modelSeconds: seconds,
});

const tally = z.object({ count, unreduced: count });

/**
 * This is the state of a sieve that is under way. src/engine/sieve/index.ts explains the method and its
 * terms.
 */
const sieveState = z.object({
  order: z.enum(["direct", "one-sided", "striking"]),
  storedDepth: natural,
  /** The inner balls are pulled from the last stored level by words of this length. */
  wordLength: natural,
  /** These moves never lead out of a group. */
  closedMoves: z.array(natural),
  /** This many passes are finished. `doneBlocks` has a bit for each block that the next one has done. */
  pass: natural,
  doneBlocks: binary,
  /**
   * The groups have counted this much of each level after the stored ones, and last of the states beyond
   * those.
   */
  tallies: z.array(tally),
  /**
   * These lists hold the candidates until `farDepth` is known, and then exactly the states deeper than it.
   */
  far: z.array(segment),
  farDepth: natural.nullable(),
  /**
   * These lists hold the candidates that some task did not strike. `far` has yet to be intersected with them.
   */
  survivors: z.array(segment),
  /**
   * A pass over the far lists has done these buckets. It splits `far` into the next `level` and the states
   * that lie `farther`.
   */
  doneBuckets: z.array(range),
  level: z.array(segment),
  farther: z.array(segment),
  /** This share of the level under way is done, and has taken `seconds`. */
  fraction: z.number(),
  seconds,
});

/** This says what a run searches, so that a reader need not open the space, which may be a user's code. */
const searchRecord = z.object({
  moves: z.array(z.string()),
  starts: z.array(z.string()),
  /** This release began the run. It is null if the record was added to a run that had none. */
  version: z.string().nullable(),
  /** The ranges that a level has `done` are shares of these. */
  layout: z.object({ bucketCount: natural, blocksPerBucket: natural }),
});

const manifestSchema = z.object({
  /** The other fields are the space's own business, and the fingerprint vouches for them. */
  space: z.looseObject({
    name: z.string(),
    metric: metricName,
    symmetry: z.enum(["none", "full"]),
  }),
  fingerprint: z.string(),
  /** A release that does not know this field ignores it, so it needs no new version of the format. */
  searched: searchRecord.optional(),
  /**
   * This goal was the last to be asked for. A null depth is the whole space. If `sieve` is absent, the
   * planner decides whether to use it. If `keep` is absent, every level is kept.
   */
  goal: z.object({
    depth: natural.nullable(),
    lookAhead: natural,
    sieve: z.boolean().optional(),
    keep: z.literal("frontier").optional(),
  }),
  /** The levels before this depth have been deleted, and only their counts remain. It is absent if none has. */
  firstKept: natural.optional(),
  /** These levels are stored whole, from depth 0 on. */
  levels: z.array(countedLevel.extend({ method, merges: natural, runs: z.array(segment) })),
  packs: z.array(segment.extend({ firstDepth: natural, lastDepth: natural })),
  /** This is the next level, while it is being stored. */
  partial: z
    .object({
      method,
      runs: z.array(segment),
      /**
       * Under `blocked`, these buckets are finished. Otherwise, these source blocks have their products in
       * `runs`.
       */
      done: z.array(range),
      spills: z.array(storedFile),
      /** The spills have been merged into these buckets. */
      merged: z.array(range),
      merges: natural,
      seconds,
    })
    .nullable(),
  /**
   * These levels follow the stored ones. A level of the sieve has `obtained`, and a far one has `runs` too.
   */
  counted: z.array(
    countedLevel.extend({
      obtained: z.enum(["look-ahead", "difference", "sieve"]).optional(),
      runs: z.array(segment).optional(),
    }),
  ),
  /** This is the next level after the counted ones, while look-ahead is counting it. */
  counting: countedLevel.extend({ done: z.array(range) }).nullable(),
  /** This is the last depth that holds a state, or null until that is known. */
  diameter: natural.nullable(),
  /** This is present while the sieve is at work. */
  sieve: sieveState.optional(),
  /** Once the sieve has finished, this counts the indexes that no sequence of moves reaches. */
  unreached: tally.optional(),
});

/** A manifest holds all that is known of a search. The files that it names are whole and on the disk. */
export type Manifest = z.infer<typeof manifestSchema>;
export type Goal = Manifest["goal"];
export type CountedLevel = z.infer<typeof countedLevel>;
export type PartialLevel = NonNullable<Manifest["partial"]>;
export type SearchRecord = z.infer<typeof searchRecord>;
export type SieveState = z.infer<typeof sieveState>;
export type SieveOrder = SieveState["order"];
export type Obtained = "stored" | NonNullable<Manifest["counted"][number]["obtained"]>;
export type MethodName = z.infer<typeof method>;

export function newManifest(
  space: Pick<Manifest["space"], "name" | "metric" | "symmetry">,
  fingerprint: string,
  goal: Goal,
): Manifest {
  return {
    space: { ...space },
    fingerprint,
    goal,
    levels: [],
    packs: [],
    partial: null,
    counted: [],
    counting: null,
    diameter: null,
  };
}

/**
 * Version 2 adds the sieve and deleted levels. A run that has no trace of either is written as version 1.
 * Any release opens that, if it knows the index scheme of the space.
 */
function versionOf({ goal, counted, sieve, firstKept }: Manifest): number {
  return sieve || goal.sieve || goal.keep || firstKept || counted.some(({ obtained }) => obtained) ? 2 : 1;
}

export const SEARCH_FORMAT: Format<Manifest> = new Format({
  name: "schreier-run",
  version: 2,
  schema: manifestSchema,
  filesOf,
  versionOf,
});

/** Returns the files of a sieve that is under way. */
export function sieveSegmentsOf({ sieve }: Manifest): Segment[] {
  return sieve ? [...sieve.far, ...sieve.survivors, ...sieve.level, ...sieve.farther] : [];
}

export function segmentsOf(manifest: Manifest): Segment[] {
  const { levels, counted, packs, partial } = manifest;
  const runs = [...levels, ...counted].flatMap((level) => level.runs ?? []);
  return [...runs, ...packs, ...(partial?.runs ?? []), ...sieveSegmentsOf(manifest)];
}

export function filesOf(manifest: Manifest): StoredFile[] {
  return [...segmentsOf(manifest), ...(manifest.partial?.spills ?? [])];
}

export function deletedLevel(depth: number, firstKept: number): InputError {
  return new InputError(
    `Depth ${depth} is needed, and --keep frontier has deleted the levels before depth ${firstKept}. A new run without it keeps them.`,
  );
}

/** Returns the stored levels that have not been deleted. */
export function keptLevelsOf({ levels, firstKept }: Manifest): Manifest["levels"] {
  return levels.slice(firstKept);
}

/** A deleted level would pass for an empty one, so it is refused here, whoever asks. */
export function levelAt({ levels, packs, firstKept = 0 }: Manifest, depth: number): Level {
  if (depth < firstKept) throw deletedLevel(depth, firstKept);
  return locateLevel(depth, levels[depth].runs, packs);
}

/** Tests whether every level of the space has been stored, even if some were deleted later. */
export function isExhausted({ levels, diameter }: Manifest): boolean {
  return diameter !== null && levels.length > diameter;
}

/** Returns every level whose size is known, by depth. */
export function knownLevelsOf({ levels, counted }: Manifest): CountedLevel[] {
  return [...levels, ...counted];
}

/**
 * Returns the levels that the sieve has listed, which are consecutive. The ranges of one level's runs may
 * overlap, but no block is in two of them.
 */
export function farLevelsOf({ counted }: Manifest): (CountedLevel & { runs: Segment[] })[] {
  return counted.flatMap(({ runs, ...level }) => (runs ? { ...level, runs } : []));
}

/** Tests whether the states of a level are on the disk. */
export function isListed({ levels, counted, firstKept = 0 }: Manifest, depth: number): boolean {
  return (depth >= firstKept && depth < levels.length) || counted[depth - levels.length]?.runs !== undefined;
}

/** Tests whether every level is counted, and the last one is on the disk. */
export function isFinished(manifest: Manifest): boolean {
  return manifest.diameter !== null && isListed(manifest, manifest.diameter);
}
