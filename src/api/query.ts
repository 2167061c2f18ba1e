import { setImmediate as nextTurn } from "node:timers/promises";
import { explainSystemError } from "../../buckets/index.js";
import type { Space } from "../../enumerators/index.js";
import { LevelLookup } from "../engine/index.js";
import { InputError, SchreierError } from "../errors/index.js";
import { Call, readRun } from "./environment.js";
import { type CallOptions, checkOptions } from "./options.js";

export type QueryResult =
  | {
      readonly depth: number;
      /** A shortest sequence from the start to the position's state. */
      readonly path: string;
      /** Its inverse, which takes the position back to the start. */
      readonly solution: string;
    }
  | { readonly depth: null; readonly atLeast: number };

export interface ExtractOptions extends CallOptions {
  readonly depth: number;
  readonly limit?: number;
}

/** Between turns of the event loop, so that signals and closed pipes are noticed. */
const SEQUENCES_PER_TURN = 256;

function spell({ moveNames }: Space, moves: readonly number[]): string {
  return moves.map((move) => moveNames[move]).join(" ");
}

/** The depth of a position in a run. It works while the run is being written. */
export function query(run: string, position: string, options: CallOptions = {}): Promise<QueryResult> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    return readRun(directory, (manifest): QueryResult => {
      const space = call.spaceOf(directory, manifest);
      const { puzzle } = space;
      const state = puzzle.read(position);
      const lookup = new LevelLookup(space, directory, manifest);
      try {
        const depth = lookup.depthOf(puzzle.indexOf(state));
        if (depth === null) return { depth, atLeast: lookup.storedDepth + 1 };
        const moves = lookup.pathTo(state, depth);
        const inverse = moves.toReversed().map((move) => puzzle.inverseOf(move));
        return { depth, path: spell(space, moves), solution: spell(space, inverse) };
      } finally {
        lookup.close();
      }
    });
  });
}

function* sequencesAt(lookup: LevelLookup, depth: number, skip: number): Generator<string> {
  const { space } = lookup;
  let place = 0;
  for (const bucket of lookup.bucketsAt(depth)) {
    for (const index of lookup.indexesIn(depth, bucket)) {
      if (place++ >= skip) yield spell(space, lookup.pathTo(space.puzzle.stateAt(index), depth));
    }
  }
}

/** A shortest move sequence to one state of each class at a depth, in the order of the index. */
export async function* extract(run: string, options: ExtractOptions): AsyncGenerator<string> {
  const { depth, limit = Number.POSITIVE_INFINITY, signal } = options;
  const call = await Call.run(options, (started) => started);
  checkOptions({ depth: depth ?? "" });
  const directory = call.directory(run);
  for (let produced = 0; ; ) {
    let lookup: LevelLookup | undefined;
    try {
      const manifest = directory.requireManifest();
      if (manifest.diameter !== null && depth > manifest.diameter) {
        throw new InputError(`No state lies at depth ${depth}: the deepest are at ${manifest.diameter}.`);
      }
      if (depth >= manifest.levels.length) {
        throw new InputError(
          `Depth ${depth} is not stored: the run goes to depth ${manifest.levels.length - 1}. ` +
            `"schreier resume ${run} --depth ${depth}" stores it.`,
        );
      }
      lookup = new LevelLookup(call.spaceOf(directory, manifest), directory, manifest);
      for (const sequence of sequencesAt(lookup, depth, produced)) {
        if (produced >= limit) return;
        yield sequence;
        if (++produced % SEQUENCES_PER_TURN === 0) await nextTurn();
        signal?.throwIfAborted();
      }
      if (BigInt(produced) === manifest.levels[depth].count) return;
      throw new SchreierError(
        `Depth ${depth} holds ${produced} classes, which is not its count. Run "schreier verify".`,
      );
    } catch (error) {
      // The order is the same in every encoding, so the listing goes on where it was.
      if (!directory.wasReplaced(error)) throw explainSystemError(error);
    } finally {
      lookup?.close();
    }
  }
}
