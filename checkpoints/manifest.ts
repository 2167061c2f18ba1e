import { z } from "zod";
import { type Level, locateLevel, type Segment, type StoredFile, seal, unseal } from "../buckets/index.js";
import { DamageError, InputError } from "../src/errors/index.js";

const FORMAT = "schreier-run";
export const FORMAT_VERSION = 1;

/** The names that a run gives its own files. Nothing else in `buckets/` is ever read or removed. */
export const DATA_FILE = /^d\d+-b\d+-[0-9a-f]+\.(run|pack|spill)$/;

const natural = z.number().int().nonnegative();
// MessagePack has one integer type, so a count may come back as either.
const count = z.union([z.bigint(), natural]).transform((value) => BigInt(value));
const seconds = z.number().nonnegative();

const range = z.object({ from: natural, to: natural });
const storedFile = range.extend({
  file: z.string().regex(DATA_FILE),
  bytes: natural,
  indexBytes: natural,
  indexChecksum: natural,
});
const segment = storedFile.extend({ count: natural, unreduced: natural });
const method = z.enum(["ddd", "blocked", "wide"]);

const countedLevel = z.object({
  depth: natural,
  count,
  unreduced: count,
  seconds,
  /** What the planner's unit costs gave for the work that was done. */
  modelSeconds: seconds,
});

const manifestSchema = z.object({
  /** The other fields are the space's own business, and the fingerprint vouches for them. */
  space: z.looseObject({
    name: z.string(),
    metric: z.enum(["htm", "qtm"]),
    symmetry: z.enum(["none", "full"]),
  }),
  fingerprint: z.string(),
  /** What was last asked for. A null depth is the whole space. */
  goal: z.object({ depth: natural.nullable(), lookAhead: natural }),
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
  /** Levels counted by look-ahead, which follow on from the stored ones. */
  counted: z.array(countedLevel),
  /** The level after those, while it is being counted. */
  counting: countedLevel.extend({ done: z.array(range) }).nullable(),
  /** The last depth that holds a state, once that is known. */
  diameter: natural.nullable(),
});

/** All that is known of a run. The files that it names are whole and on the disk. */
export type Manifest = z.infer<typeof manifestSchema>;
export type Goal = Manifest["goal"];
export type StoredLevel = Manifest["levels"][number];
export type CountedLevel = z.infer<typeof countedLevel>;
export type PartialLevel = NonNullable<Manifest["partial"]>;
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

export function encodeManifest(manifest: Manifest): Buffer {
  return seal(FORMAT, FORMAT_VERSION, manifest);
}

export function decodeManifest(bytes: Uint8Array, path: string): Manifest {
  const sealed = unseal(FORMAT, bytes, path);
  if (sealed.version > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${sealed.version}, and this release reads up to version ${FORMAT_VERSION}. ` +
        "Open the run with a newer release.",
    );
  }
  if (sealed.version !== FORMAT_VERSION)
    throw new DamageError(path, `there is no format version ${sealed.version}`);
  const parsed = manifestSchema.safeParse(sealed.content());
  if (parsed.success) return parsed.data;
  throw new DamageError(path, `its field ${parsed.error.issues[0].path.join(".")} is invalid`);
}

export function segmentsOf({ levels, packs, partial }: Manifest): Segment[] {
  return [...levels.flatMap(({ runs }) => runs), ...packs, ...(partial?.runs ?? [])];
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
