import { z } from "zod";
import { type Level, locateLevel, type Segment, type StoredFile } from "../buckets/index.js";
import {
  binary,
  bigCount as count,
  Format,
  metricName,
  natural,
  duration as seconds,
} from "../src/base/files/format.js";
import { range, segment, storedFile } from "./data-files.js";

const method = z.enum(["ddd", "blocked", "wide"]);

const countedLevel = z.object({
  depth: natural,
  count,
  unreduced: count,
  seconds,
  /** What the planner's unit costs gave for the work that was done. */
  modelSeconds: seconds,
});

const tally = z.object({ count, unreduced: count });

/** See src/engine/sieve/index.ts for the method. */
const sieveState = z.object({
  order: z.enum(["direct", "one-sided", "striking"]),
  storedDepth: natural,
  /** The bitmaps of a group reach one move farther than words of this length from the stored levels. */
  wordLength: natural,
  /** The moves that no group may be left by. */
  closedMoves: z.array(natural),
  /** How many passes over groups are finished, and a bit for each block that the next one has done. */
  pass: natural,
  doneBlocks: binary,
  /** What the groups have counted: each level after the stored ones, and last the states beyond those. */
  tallies: z.array(tally),
  /** Until `farDepth` is known, candidates. From then on, exactly the states deeper than it. */
  far: z.array(segment),
  farDepth: natural.nullable(),
  /** Shorter lists of the same candidates, which `far` has yet to be intersected with. */
  survivors: z.array(segment),
  /** A pass over the far lists: the buckets that are done, the level that it takes off, and what stays. */
  doneBuckets: z.array(range),
  level: z.array(segment),
  farther: z.array(segment),
  /** Of the level under way. */
  fraction: z.number(),
  seconds,
});

const manifestSchema = z.object({
  /** The other fields are the space's own business, and the fingerprint vouches for them. */
  space: z.looseObject({
    name: z.string(),
    metric: metricName,
    symmetry: z.enum(["none", "full"]),
  }),
  fingerprint: z.string(),
  /** What was last asked for. A null depth is the whole space. Without `sieve`, the planner decides on that. */
  goal: z.object({ depth: natural.nullable(), lookAhead: natural, sieve: z.boolean().optional() }),
  /** Whole levels, from depth 0 on. */
  levels: z.array(countedLevel.extend({ method, merges: natural, runs: z.array(segment) })),
  packs: z.array(segment.extend({ firstDepth: natural, lastDepth: natural })),
  /** The level after those, while it is being stored. */
  partial: z
    .object({
      method,
      runs: z.array(segment),
      /** For `blocked`, buckets that are finished. Otherwise, source blocks whose products are in `runs`. */
      done: z.array(range),
      spills: z.array(storedFile),
      /** Buckets that the spills have been merged into. */
      merged: z.array(range),
      merges: natural,
      seconds,
    })
    .nullable(),
  /** The levels that follow on from the stored ones. The sieve says how it obtained its own, and lists the far ones. */
  counted: z.array(
    countedLevel.extend({
      obtained: z.enum(["look-ahead", "difference", "sieve"]).optional(),
      runs: z.array(segment).optional(),
    }),
  ),
  /** The level after those, while it is being counted. */
  counting: countedLevel.extend({ done: z.array(range) }).nullable(),
  /** The last depth that holds a state, once that is known. */
  diameter: natural.nullable(),
  /** The sieve, while it is at work. */
  sieve: sieveState.optional(),
  /** Once the sieve has finished: the indexes that it found no move to reach. */
  unreached: tally.optional(),
});

/** All that is known of a run. The files that it names are whole and on the disk. */
export type Manifest = z.infer<typeof manifestSchema>;
export type Goal = Manifest["goal"];
export type CountedLevel = z.infer<typeof countedLevel>;
export type PartialLevel = NonNullable<Manifest["partial"]>;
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

/** Version 2 adds the sieve. A run that has no trace of it is written as version 1, which every release opens. */
function versionOf({ goal, counted, sieve }: Manifest): number {
  return sieve || goal.sieve || counted.some(({ obtained }) => obtained) ? 2 : 1;
}

export const SEARCH_FORMAT: Format<Manifest> = new Format({
  name: "schreier-run",
  version: 2,
  subject: "a search",
  command: "enumerate",
  schema: manifestSchema,
  filesOf,
  versionOf,
});

/** The files of a sieve that is under way. */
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

export function levelAt({ levels, packs }: Manifest, depth: number): Level {
  return locateLevel(depth, levels[depth].runs, packs);
}

/** Whether every state of the space is stored. */
export function isExhausted({ levels, diameter }: Manifest): boolean {
  return diameter !== null && levels.length > diameter;
}

/** Every level whose size is known, by depth. */
export function knownLevelsOf({ levels, counted }: Manifest): CountedLevel[] {
  return [...levels, ...counted];
}

/** The levels that the sieve has listed. They are consecutive. The runs of one may overlap, but share no block. */
export function farLevelsOf({ counted }: Manifest): (CountedLevel & { runs: Segment[] })[] {
  return counted.flatMap(({ runs, ...level }) => (runs ? { ...level, runs } : []));
}

/** Whether the states of a level are on the disk. */
export function isListed({ levels, counted }: Manifest, depth: number): boolean {
  return depth < levels.length || counted[depth - levels.length]?.runs !== undefined;
}

/** Whether every level is counted, and the last one is listed. */
export function isFinished(manifest: Manifest): boolean {
  return manifest.diameter !== null && isListed(manifest, manifest.diameter);
}
