// A setup is a space, a run and a goal. This file makes one from a request, for a new search or one that goes on.

import {
  diskLimit,
  existingAncestor,
  type Goal,
  LEAST_DISK_BYTES,
  type Manifest,
  newManifest,
  type RunDirectory,
} from "../../checkpoints/index.js";
import type { Purpose, Space, SpaceSpec } from "../../enumerators/index.js";
import { InputError } from "../base/errors.js";
import { entryBytes, indexSize, MAX_LINEAR_SIZE } from "../base/layout/index.js";
import { releaseVersion } from "../base/release.js";
import { formatCount, formatSize, MiB } from "../base/units.js";
import { directoryOf, type JobContext } from "../jobs/index.js";
import { compileSpace } from "./compiling.js";
import { goalWithFrontier, type Keep } from "./frontier.js";
import searchJob from "./job.js";
import { searchMemoryFor } from "./memory.js";
import type { SearchSetup } from "./planner/forecast.js";
import { type MethodChoice, offersBlocked } from "./planner/index.js";
import { hasReachedGoal, maySieve } from "./planner/route.js";
import { checkSameSearch } from "./same-search.js";
import { recordOf } from "./searched.js";
import { checkFingerprint } from "./spaces.js";

const MAX_SECOND_LEVEL_BYTES = 512 * MiB;
/** The levels take about half of this, and the rest is room to work in. */
const MOST_BYTES_PER_INDEX = 1;

/** A request says how far to search, and by which method. */
export interface GoalRequest {
  readonly depth?: number;
  readonly lookAhead?: number;
  readonly sieve?: boolean;
  readonly method?: MethodChoice;
  readonly keep?: Keep;
  /** A new run records its starts as the user wrote them. */
  readonly start?: string | readonly string[];
  /** This is true for a plan, which gives the size of the space however shallow the search is. */
  readonly wantsSize?: boolean;
}

export function searchDirectory(context: JobContext, run: string): RunDirectory {
  return directoryOf(context, searchJob, run);
}

function sieveChoice({ sieve }: GoalRequest): Pick<Goal, "sieve"> {
  return sieve === undefined ? {} : { sieve };
}

function keepChoice(keep: Keep | undefined): Pick<Goal, "keep"> {
  return keep === "frontier" ? { keep } : {};
}

function purposeOf(
  { depth, lookAhead, sieve }: Goal,
  { method = "auto", wantsSize = false }: GoalRequest,
): Purpose {
  const wantsBlocks = lookAhead > 0 || !!sieve;
  const needsIndex = wantsBlocks || method === "ddd" || method === "blocked";
  return { depth: needsIndex ? undefined : (depth ?? undefined), wantsSize, wantsBlocks };
}

function fitsMemory({ limits }: JobContext, space: Space): boolean {
  try {
    searchMemoryFor(space, limits);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/**
 * Refuses a puzzle whose states are so large, and whose moves so many, that even depth 2 would take long.
 * A plan may still give its size.
 */
function checkSecondLevel({ spec, layout, moveNames }: Space, { depth = 2, wantsSize }: Purpose): void {
  const bytes = moveNames.length ** 2 * entryBytes(layout);
  if (depth < 2 || wantsSize || bytes <= MAX_SECOND_LEVEL_BYTES) return;
  throw new InputError(
    `A state of ${spec.name} takes ${formatSize(entryBytes(layout))}, so with ${formatCount(moveNames.length)} moves ` +
      `the products of depth 2 take ${formatSize(bytes)}. The limit is ${formatSize(MAX_SECOND_LEVEL_BYTES)}. ` +
      "Use fewer --moves, --omit an orbit, or stop at --depth 1.",
  );
}

/** The blocks of a large index take much memory, and the first levels can do without them. */
async function openNewSpace(context: JobContext, spec: SpaceSpec, wanted: Purpose): Promise<Space> {
  const purpose = { ...wanted, isNewRun: true };
  const space = await compileSpace(context, spec, purpose);
  checkSecondLevel(space, purpose);
  if (!space.compiled || spec.indexing || purpose.depth === undefined || fitsMemory(context, space))
    return space;
  const wide = await compileSpace(context, { ...spec, indexing: "wide" }, purpose);
  if (!fitsMemory(context, wide)) return space;
  context.note(`The index of ${spec.name} does not fit the memory, so this run stores whole states.`);
  return wide;
}

/**
 * A ranked space has no blocks. What would need them is done in another way, which gives the same counts: the
 * levels of a look-ahead are stored, and `ddd` stands in for `blocked` unless the space has fibres.
 */
function withoutBlocks(context: JobContext, setup: SearchSetup): SearchSetup {
  const { space, goal, method } = setup;
  const isOffered = goal.lookAhead === 0 && (method !== "blocked" || offersBlocked(space));
  if (space.blocks || !space.compiled || space.layout.stateWords || isOffered) return setup;
  const outcome = space.fibres ? "stored" : "found by ddd, and stored";
  context.note(`${space.spec.name} has no blocks to pull, so every level is ${outcome}.`);
  const depth = goal.depth === null ? null : goal.depth + goal.lookAhead;
  const standIn = space.fibres ? method : "ddd";
  return { ...setup, goal: { ...goal, depth, lookAhead: 0 }, method: standIn, asked: { goal, method } };
}

/** Fibres allow no sieve. So if their levels may not fit the disk, a whole search takes blocks where it can. */
function mayNeedSieve({ limits }: JobContext, directory: RunDirectory, space: Space, goal: Goal): boolean {
  if (!space.fibres || !maySieve(goal) || goal.keep || space.isDirected) return false;
  const limit = diskLimit(limits.disk, 0, directory.fileSystem.freeBytes(existingAncestor(directory)));
  return MOST_BYTES_PER_INDEX * indexSize(space.layout) + LEAST_DISK_BYTES > limit;
}

/** `spec` is that of the run's manifest, if one is `found`. */
async function setUp(
  context: JobContext,
  { directory, spec, found }: { directory: RunDirectory; spec: SpaceSpec; found: Manifest | null },
  goal: Goal,
  request: GoalRequest,
): Promise<SearchSetup> {
  const purpose = purposeOf(goal, request);
  let space = await (found ? compileSpace : openNewSpace)(context, spec, purpose);
  if (!found && mayNeedSieve(context, directory, space, goal))
    space = await openNewSpace(context, spec, { ...purpose, wantsBlocks: true });
  if (found) checkFingerprint(directory, found, space);
  if (
    found?.diameter === null &&
    goal !== found.goal &&
    space.layout.stateWords &&
    space.size <= MAX_LINEAR_SIZE &&
    request.method !== "wide"
  )
    context.note(
      "This run stores whole states. A deep search may be much quicker in a new run, with an index.",
    );
  const manifest = found ?? {
    ...newManifest(space.spec, space.fingerprint, goal),
    searched: recordOf(
      space,
      releaseVersion(),
      request.start === undefined ? undefined : [request.start].flat(),
    ),
  };
  const method = request.method ?? "auto";
  const setup = withoutBlocks(context, {
    space,
    directory,
    manifest,
    goal,
    method,
    diskCap: context.limits.disk,
  });
  if (manifest.firstKept && !goal.keep)
    context.note(
      `This run has deleted its levels before depth ${manifest.firstKept}. It keeps all the later ones.`,
    );
  return { ...setup, goal: goalWithFrontier(space, manifest, setup.goal) };
}

/** If the run holds this same search, the setup goes on from there. Any other search in it is refused. */
export async function setUpSearch(
  context: JobContext,
  wanted: SpaceSpec,
  run: string,
  request: GoalRequest,
): Promise<SearchSetup> {
  const directory = searchDirectory(context, run);
  const goal = {
    depth: request.depth ?? null,
    lookAhead: request.lookAhead ?? 0,
    ...sieveChoice(request),
    ...keepChoice(request.keep),
  };
  const found = directory.findManifest();
  if (found) checkSameSearch(directory, found.space, wanted);
  return setUp(context, { directory, spec: found?.space ?? wanted, found }, goal, request);
}

/**
 * What is not given stays as it was, except that a look-ahead or a sieve belongs to the depth that it was
 * given with.
 */
function resumedGoal({ goal, levels }: Manifest, request: GoalRequest): Goal {
  const { depth, lookAhead, sieve } = request;
  if (sieve) return { depth: depth ?? (goal.sieve ? goal.depth : null), lookAhead: lookAhead ?? 0, sieve };
  const choice = sieveChoice(request);
  if (depth !== undefined && (depth !== goal.depth || lookAhead !== undefined))
    return { depth, lookAhead: lookAhead ?? 0, ...choice };
  if (lookAhead !== undefined)
    return { depth: Math.max(goal.depth ?? 0, levels.length - 1), lookAhead, ...choice };
  return depth === undefined && sieve === undefined ? goal : { ...goal, ...choice };
}

export async function setUpResumption(
  context: JobContext,
  run: string,
  request: GoalRequest,
): Promise<SearchSetup> {
  const directory = searchDirectory(context, run);
  const manifest = directory.requireManifest();
  const reach = resumedGoal(manifest, request);
  if (reach === manifest.goal && manifest.diameter === null && hasReachedGoal(manifest))
    context.note("This run has reached its goal. --depth or --look-ahead takes it further.");
  const { keep: _, ...rest } = reach;
  const keep = request.keep ?? manifest.goal.keep;
  const goal = keep === reach.keep ? reach : { ...rest, ...keepChoice(keep) };
  return setUp(context, { directory, spec: manifest.space, found: manifest }, goal, request);
}
