import { spreadOver, sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { formatCount, formatDuration } from "../../base/units.js";
import type { SetsCertificate } from "../../check/certificate.js";
import {
  type Emit,
  findManifest,
  type JobContext,
  ProgressMeter,
  type ResumableJob,
  runResumable,
} from "../../jobs/index.js";
import { SetChooser } from "./chooser.js";
import { SetGraph, setGraphBytes } from "./graph.js";
import setsJob, { handlersOf, type SetsHandlers } from "./job.js";
import { type SetsManifest, solvedSets } from "./manifest.js";
import { SetSolver, USUAL_BOUND } from "./set-solver.js";
import type { Vertex } from "./vertices.js";

/** At most this many sets are chosen before any is solved. */
const PLANNED_AT_ONCE = 8192;
/** A set is taken to need this long, until one has been timed. */
const GUESSED_SECONDS = 12;
/** A plan of at least this many sets is worth the time of solving a sample, to say how long it would take. */
const WORTH_TIMING = 50;
/** One set may take four times as long as another, so a single one would say little. */
const TIMED_SETS = 9;

/**
 * Returns the mean time of some sets, or null if there are none. The first counts only if it is alone, since it
 * also loaded the tables and made the bitmap resident.
 */
function meanSeconds(solved: SetsManifest["solved"]): number | null {
  const timed = solved.length > 1 ? solved.slice(1) : solved;
  return timed.length > 0 ? sum(timed, ({ seconds }) => seconds) / timed.length : null;
}

function chooseSets(
  chooser: SetChooser,
  solved: SetsManifest["solved"],
  emit: Emit,
  most: number,
): Promise<Vertex[]> {
  const meter = new ProgressMeter(emit, { depth: 0, activity: "choose", seconds: 0, products: 0 });
  return chooser.choose(solvedSets(solved), most, (fraction) => meter.report(fraction));
}

/**
 * Chooses and solves sets until they leave no triple open. A set's real bound may
 * differ from the one that the chooser expected, so each round starts again from the solved sets.
 */
async function solveUntilCovered(
  job: ResumableJob<SetsManifest, SetsHandlers>,
  chooser: SetChooser,
  bound: number,
): Promise<void> {
  const { manifest, queue } = job;
  for (;;) {
    if (manifest.plan?.bound !== bound || manifest.plan.sets.length === 0) {
      manifest.plan = {
        bound,
        sets: await chooseSets(chooser, manifest.solved, queue.emit, PLANNED_AT_ONCE),
      };
      await job.checkpoint();
    }
    const { plan, solved } = manifest;
    const planned = plan.sets.length;
    if (planned === 0) return;
    const seconds = planned * (meanSeconds(solved) ?? GUESSED_SECONDS);
    job.context.note(
      `Sets to solve: ${formatCount(planned)}, beside ${formatCount(solved.length)} that are solved. That takes about ${formatDuration(seconds)} on one machine.`,
    );
    const meter = new ProgressMeter(queue.emit, { depth: 0, activity: "sets", seconds, products: 0 });
    await queue.forEachInOrder([...plan.sets], async (set) => {
      solved.push(await queue.run("solveSet", () => set));
      plan.sets.splice(plan.sets.indexOf(set), 1);
      meter.report(1 - plan.sets.length / planned);
      await job.checkpoint();
    });
  }
}

function checkBound(bound: number): void {
  if (bound < USUAL_BOUND)
    throw new InputError(`--bound must be ${USUAL_BOUND} or more: the superflip needs that many moves.`);
}

/**
 * Solves sets until the bound follows from them. It reuses those that the run holds, and so may prove a lower
 * one.
 */
export function proveBound(
  context: JobContext,
  run: string,
  wanted: number,
): Promise<{ certificate: SetsCertificate; vertices: number }> {
  checkBound(wanted);
  const begin = (found: SetsManifest | null): SetsManifest => found ?? { solved: [], plan: null };
  const besideGraph = context.with({ limits: { ...context.limits, heldBytes: setGraphBytes() } });
  return runResumable(
    besideGraph,
    setsJob,
    { run, begin },
    async (job: ResumableJob<SetsManifest, SetsHandlers>) => {
      const graph = new SetGraph(context);
      await solveUntilCovered(job, new SetChooser(graph, wanted), wanted);
      const sets = job.manifest.solved.map(({ word, bound }) => ({ word, bound }));
      const { bound } = await graph.boundFrom(graph.newVertexSet(), solvedSets(sets));
      return { certificate: { kind: "sets", bound, assumptions: [], sets }, vertices: graph.vertexCount };
    },
  );
}

export interface SetsPlan {
  readonly bound: number;
  readonly solved: number;
  /** This many sets are still to solve. */
  readonly needed: number;
  readonly vertices: bigint;
  /** About this many vertices get the bound. A position in any other vertex has a rotation in one of these. */
  readonly neededVertices: bigint;
  /** Solving the sets would take this long on this machine. */
  readonly seconds: number;
  /** This is true if that comes from sets that were really solved, in the run or just now. Otherwise it is a guess. */
  readonly isTimed: boolean;
}

/** Solves some sets and returns their mean time, or null if the machine has no room for the solver. */
async function timeSets(context: JobContext, sets: readonly Vertex[]): Promise<number | null> {
  let solver: SetSolver | undefined;
  try {
    solver = new SetSolver(context, true);
    context.note(`Solving ${sets.length} of the sets, to time them.`);
    const solved: SetsManifest["solved"] = [];
    for (const set of sets) solved.push(await handlersOf(solver).solveSet(set));
    return meanSeconds(solved);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.note(error.message);
    return null;
  } finally {
    await solver?.close();
  }
}

/** Chooses the sets that `proveBound` would solve, and only counts them. */
export async function planProof(context: JobContext, run: string, bound: number): Promise<SetsPlan> {
  checkBound(bound);
  const solved = findManifest(context, setsJob, run)?.solved ?? [];
  const graph = new SetGraph(context);
  const chooser = new SetChooser(graph, bound);
  const sets = await chooseSets(chooser, solved, context.emit, Number.POSITIVE_INFINITY);
  const sample = spreadOver(sets.length, TIMED_SETS).map((place) => sets[place]);
  const timed = meanSeconds(solved) ?? (sets.length >= WORTH_TIMING ? await timeSets(context, sample) : null);
  return {
    bound,
    solved: solved.length,
    needed: sets.length,
    vertices: BigInt(graph.vertexCount),
    neededVertices: BigInt(Math.round(chooser.coveredVertices)),
    seconds: sets.length * (timed ?? GUESSED_SECONDS),
    isTimed: timed !== null,
  };
}
