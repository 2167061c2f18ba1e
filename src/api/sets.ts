import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { RunDirectory } from "../../checkpoints/index.js";
import { InputError, ProofError } from "../base/errors.js";
import { checkDestination, localFileSystem, readWholeFile } from "../base/files/index.js";
import { TableCache } from "../base/table-cache.js";
import { formatCount, MiB } from "../base/units.js";
import {
  type BoundedSet,
  chooseSets,
  GRAPH_BYTES,
  proveBound,
  readStatedBounds,
  SETS_FORMAT,
  type SetBound,
  SetChooser,
  SetGraph,
  SetSolver,
  type SetsCertificate,
  type SetsHandlers,
  SetsRunner,
  type SetsState,
  solvedSets,
  USUAL_BOUND,
} from "../bounds/sets/index.js";
import { readPosition, spellMoves } from "../cube/index.js";
import type { Study } from "../engine/index.js";
import type { SolverResources } from "../solve/index.js";
import { writeCertificate } from "./certificates.js";
import { Call } from "./environment.js";
import { checkOptions, type LocalOptions, type StudyOptions } from "./options.js";
import { LocalSite } from "./site.js";
import { findState, withStudy } from "./studies.js";

export interface SolveSetOptions extends LocalOptions {
  /** Search every level through this one in full. By default, only as much as a bound of 20 takes. */
  readonly searchDepth?: number;
  /** Stop after this level. */
  readonly maxDepth?: number;
}

export interface ProveOptions extends StudyOptions {
  readonly bound: number;
  /** The run directory, which keeps the solved sets. By default `runs/sets`. */
  readonly run?: string;
  /** The file to write the proof to. */
  readonly certificate?: string;
}

export interface SetsProof {
  /** On the distance of every position of the cube. */
  readonly bound: number;
  readonly assumptions: readonly string[];
  /** Of the set graph. */
  readonly vertices: bigint;
  readonly sets: readonly { readonly moves: string; readonly bound: number }[];
}

export interface StatedProof extends SetsProof {
  /** What the sets give with no set eliminated. */
  readonly everySet: number;
}

export interface SetsPlan {
  readonly bound: number;
  readonly solved: number;
  /** The sets that are still to solve. */
  readonly needed: number;
  readonly vertices: bigint;
  /** Those that are not eliminated. */
  readonly neededVertices: bigint;
}

const MAX_FILE_BYTES = 16 * MiB;

function openGraph(call: Call, { signal }: LocalOptions): SetGraph {
  return new SetGraph(new TableCache((message) => call.note(message)), async () => {
    await nextTurn();
    signal?.throwIfAborted();
  });
}

function proofDirectory(
  call: Call,
  { bound, run = join("runs", "sets") }: ProveOptions,
): RunDirectory<SetsState> {
  checkOptions({ bound: bound ?? "" });
  if (bound < USUAL_BOUND)
    throw new InputError(`--bound must be ${USUAL_BOUND} or more: the superflip needs that many moves.`);
  return new RunDirectory(call.environment.fileSystem, run, SETS_FORMAT);
}

export function spellSets(sets: readonly BoundedSet[]): SetsProof["sets"] {
  return sets.map(({ word, bound }) => ({ moves: spellMoves([...word]), bound }));
}

async function withSetSolver<Result>(
  call: Call,
  options: LocalOptions,
  isQuiet: boolean,
  use: (solver: SetSolver) => Promise<Result>,
): Promise<Result> {
  const resources = new LocalSite(call, options, "htm");
  const solver = new SetSolver(resources, isQuiet);
  return use(solver).finally(() => resources.close(solver));
}

/** Bounds the distance of all 19.5 billion positions in the coset of Kociemba's subgroup that holds a position. */
export function solveSet(position: string, options: SolveSetOptions = {}): Promise<SetBound> {
  return Call.run(options, (call) => {
    const { searchDepth, maxDepth } = options;
    checkOptions({ position });
    const start = readPosition(position);
    return withSetSolver(call, options, false, (solver) => solver.solve(start, { searchDepth, maxDepth }));
  });
}

/** Proves a bound on the whole cube by solving sets. It reuses those that the run directory holds. */
export function proveBySets(options: ProveOptions): Promise<SetsProof> {
  return Call.run(options, (call) => {
    const directory = proofDirectory(call, options);
    checkDestination(options.certificate);
    const plan = {
      family: "sets" as const,
      run: directory.path,
      directory,
      metric: "htm" as const,
      begin: (found: SetsState | null): SetsState => found ?? { solved: [], plan: null },
      openRunner: (resources: SolverResources) =>
        new SetsRunner({ ...resources, spareBytes: resources.spareBytes - GRAPH_BYTES }),
    };
    return withStudy(call, options, plan, async (study: Study<SetsState, SetsHandlers>) => {
      const graph = openGraph(call, options);
      await proveBound(study, new SetChooser(graph, options.bound), options.bound);
      const sets = study.manifest.solved.map(({ word, bound }) => ({ word, bound }));
      const { bound } = await graph.boundFrom(graph.newVertexSet(), solvedSets(sets));
      if (options.certificate)
        await writeCertificate(options.certificate, { kind: "sets", bound, assumptions: [], sets });
      return { bound, assumptions: [], vertices: BigInt(graph.vertexCount), sets: spellSets(sets) };
    });
  });
}

/** How many more sets `proveBySets` would solve. It writes nothing. */
export function planSets(options: ProveOptions): Promise<SetsPlan> {
  return Call.run(options, async (call) => {
    const solved = findState(proofDirectory(call, options))?.solved ?? [];
    const graph = openGraph(call, options);
    const chooser = new SetChooser(graph, options.bound);
    await chooser.begin(solvedSets(solved));
    return {
      bound: options.bound,
      solved: solved.length,
      needed: (await chooseSets(chooser, call.emit)).length,
      vertices: BigInt(graph.vertexCount),
      neededVertices: BigInt(chooser.neededVertices),
    };
  });
}

/** What follows from bounds on sets that a file states. Each of them is an assumption. */
export function boundFromSets(path: string, options: LocalOptions = {}): Promise<StatedProof> {
  return Call.run(options, async (call) => {
    checkOptions({ file: path });
    const facts = localFileSystem.stat(path);
    if (!facts || facts.isDirectory || facts.bytes > MAX_FILE_BYTES)
      throw new InputError(
        `Cannot read ${path}: ${!facts ? "there is no such file" : facts.isDirectory ? "it is a folder" : "it is too large"}.`,
      );
    const stated = readStatedBounds(readWholeFile(localFileSystem, path), path);
    const graph = openGraph(call, options);
    const { bound, everySet } = await graph.boundFrom(graph.newVertexSet(), stated, true);
    const sets = stated.map((set) => ({
      moves: set.moves ? spellMoves(set.moves) : set.text,
      bound: set.bound,
    }));
    const assumptions = sets.map(
      (set) => `Every position in the set of "${set.moves}" needs at most ${set.bound} moves.`,
    );
    return { bound, everySet: everySet as number, assumptions, vertices: BigInt(graph.vertexCount), sets };
  });
}

/** Propagates a certificate's sets again, and solves them again if asked. Returns the bound, and what it has not done. */
export async function checkSets(
  call: Call,
  { sets }: SetsCertificate,
  options: LocalOptions & { solveAgain?: boolean },
): Promise<{ bound: number; unchecked: string[] }> {
  const graph = openGraph(call, options);
  const solved = solvedSets(sets);
  const { bound } = await graph.boundFrom(graph.newVertexSet(), solved);
  if (!options.solveAgain)
    return {
      bound,
      unchecked: [
        `The bounds of its ${formatCount(sets.length)} sets. They were not solved again; --solve-again does that.`,
      ],
    };
  await withSetSolver(call, options, true, async (solver) => {
    for (const [place, set] of solved.entries()) {
      const isWithin = async (goal: { maxDepth?: number }): Promise<boolean> =>
        ((await solver.solve(set.position, goal)).bound ?? Number.POSITIVE_INFINITY) <= set.bound;
      if (!(await isWithin({})) && !(await isWithin({ maxDepth: set.bound })))
        throw new ProofError(
          `the set of "${spellSets(sets)[place].moves}" is not solved in ${set.bound} moves`,
        );
      call.note(`Set ${place + 1} of ${sets.length} lies within ${set.bound} moves.`);
    }
  });
  return { bound, unchecked: [] };
}
