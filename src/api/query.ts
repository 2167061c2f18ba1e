import { setImmediate as nextTurn } from "node:timers/promises";
import { isExhausted } from "../../checkpoints/index.js";
import { resolvePositions, unreachable } from "../../enumerators/index.js";
import { LevelLookup, pathTo } from "../engine/index.js";
import { InputError, SchreierError } from "../errors/index.js";
import { explainSystemError } from "../files/index.js";
import { Call } from "./environment.js";
import { type CallOptions, checkOptions } from "./options.js";
import { sequencesAt, spell } from "./paths.js";

export type QueryResult =
  | {
      readonly depth: number;
      /** A shortest sequence from the start to the position's state. */
      readonly path: string;
      /** Its inverse, which takes the position back to the start. */
      readonly solution: string;
      /** Where there are several starts: the one that the path leaves from, counting from 1. */
      readonly start?: number;
    }
  | { readonly depth: null; readonly atLeast: number };

export interface ExtractOptions extends CallOptions {
  readonly depth: number;
  readonly limit?: number;
}

/** Between turns of the event loop, so that signals and closed pipes are noticed. */
const SEQUENCES_PER_TURN = 256;

/** The depth of a position in a run. It works while the run is being written. */
export function query(run: string, position: string, options: CallOptions = {}): Promise<QueryResult> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    return directory.read((manifest): QueryResult => {
      const space = call.spaceOf(directory, manifest);
      const { puzzle } = space;
      const positions = resolvePositions(space.spec, position);
      if (positions.length > 1) {
        throw new InputError(
          `${position} holds ${positions.length} scrambles. Pick one, as in ${position}:NAME.`,
        );
      }
      const state = puzzle.read(positions[0]);
      const lookup = new LevelLookup(space, directory, manifest);
      try {
        const depth = lookup.depthOf(puzzle.indexOf(state));
        if (depth === null && isExhausted(manifest)) throw unreachable();
        if (depth === null) return { depth, atLeast: lookup.storedDepth + 1 };
        const { start, moves } = pathTo(lookup, state, depth);
        const found = {
          depth,
          path: spell(space.moveNames, moves),
          solution: spell(space.inverseNames, moves.toReversed()),
        };
        return puzzle.starts.length > 1 ? { ...found, start: start + 1 } : found;
      } finally {
        lookup.close();
      }
    });
  });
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
