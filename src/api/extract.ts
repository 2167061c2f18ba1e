import { setImmediate as nextTurn } from "node:timers/promises";
import { farLevelsOf, isListed, knownLevelsOf } from "../../checkpoints/index.js";
import { InputError, SchreierError } from "../base/errors.js";
import { explainSystemError } from "../base/files/index.js";
import { LevelLookup } from "../engine/index.js";
import { sequencesAt } from "../engine/lookup/sequences.js";
import { callOnRun } from "./call.js";
import { type CallOptions, checkOptions } from "./options.js";

export interface ExtractOptions extends CallOptions {
  readonly depth: number;
  readonly limit?: number;
}

/** Between turns of the event loop, so that signals and closed pipes are noticed. */
const SEQUENCES_PER_TURN = 256;

/** A shortest move sequence to one state of each class at a depth, in the order of the index. */
export async function* extract(run: string, options: ExtractOptions): AsyncGenerator<string> {
  const { depth, limit = Number.POSITIVE_INFINITY, signal } = options;
  const { directory, loader } = await callOnRun(run, options, (named) => named);
  checkOptions({ depth: depth ?? "" });
  for (let produced = 0; ; ) {
    let lookup: LevelLookup | undefined;
    try {
      const manifest = directory.requireManifest();
      if (manifest.diameter !== null && depth > manifest.diameter) {
        throw new InputError(`No state lies at depth ${depth}: the deepest are at ${manifest.diameter}.`);
      }
      if (!isListed(manifest, depth)) {
        const far = farLevelsOf(manifest).map((level) => level.depth);
        const listed = far.length > 0 ? `, and lists depth ${far.join(" and ")}` : "";
        throw new InputError(
          `Depth ${depth} is not stored: the run goes to depth ${manifest.levels.length - 1}${listed}. ` +
            `"schreier resume ${run} --depth ${depth}" stores it.`,
        );
      }
      lookup = new LevelLookup(loader.ofRun(directory, manifest), directory, manifest);
      for (const sequence of sequencesAt(lookup, depth, produced)) {
        if (produced >= limit) return;
        yield sequence;
        // A path from a far level takes a search, so each of those has a turn of its own.
        if (++produced % SEQUENCES_PER_TURN === 0 || depth > lookup.storedDepth) await nextTurn();
        signal?.throwIfAborted();
      }
      if (BigInt(produced) === knownLevelsOf(manifest)[depth].count) return;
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
