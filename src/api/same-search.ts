import type { Manifest, RunDirectory } from "../../checkpoints/index.js";
import { digest, type Space, type SpaceSpec } from "../../enumerators/index.js";
import { InputError } from "../base/errors.js";

function describeSearch({ name, metric, symmetry, moves, directed, starts = [] }: SpaceSpec): string {
  const from = starts.map((start) =>
    typeof start === "string" ? `start "${start}"` : "a start from a file",
  );
  return `${name} (${[metric, `symmetry ${symmetry}`, moves && `moves ${moves}`, directed && "directed", ...from].filter(Boolean).join(", ")})`;
}

/** A file may have been renamed, or saved another way: only what it defines counts. */
export function checkSameSearch(directory: RunDirectory, held: SpaceSpec, wanted: SpaceSpec): void {
  const choicesOf = ({
    name,
    definition,
    isModule,
    metric,
    symmetry,
    moves,
    directed,
    starts,
  }: SpaceSpec): string =>
    digest([[definition ? "" : name, isModule, metric, symmetry, moves, directed, starts]]);
  const isSamePuzzle = digest([[held.definition]]) === digest([[wanted.definition]]);
  if (isSamePuzzle && choicesOf(held) === choicesOf(wanted)) return;
  const difference =
    held.name === wanted.name && !isSamePuzzle
      ? `: the definition in ${wanted.name} has changed since it began`
      : `: ${describeSearch(held)}, not ${describeSearch(wanted)}`;
  throw new InputError(`${directory.path} holds another search${difference}. Pick another --run.`);
}

export function checkFingerprint(directory: RunDirectory, manifest: Manifest, space: Space): void {
  if (manifest.fingerprint === space.fingerprint) return;
  throw new InputError(
    `${directory.path} was made with another definition or index scheme of ${space.spec.name}: its fingerprint differs. ` +
      "Open it with the release or the module that made it, or start a new run.",
  );
}
