import { join } from "node:path";
import { knownLevelsOf, RunDirectory } from "../../checkpoints/index.js";
import { type Metric, specify } from "../../enumerators/index.js";
import { interpretPosition, invertMoves, type Sequence, simplifyMoves, spellMoves } from "../cube/index.js";
import { LevelLookup } from "../engine/index.js";
import { checkDestination } from "../files/index.js";
import {
  Chains,
  type Conclusion,
  cosetsAt,
  type Ground,
  Oracle,
  PartWriter,
  REFINEMENT_FOLDER,
  REFINEMENT_FORMAT,
  type RefinementState,
  RefineRunner,
  type RefineStudy,
  readPart,
  refineCoset,
  refineLevels,
  Subgroup,
  shortestWords,
  USUAL,
  unpackWords,
} from "../refine/index.js";
import type { Site } from "../solve/index.js";
import { MiB } from "../units/index.js";
import { writeCertificate } from "./certificates.js";
import { Call } from "./environment.js";
import { flag } from "./options.js";
import { checkChoices, groundOf, lastDepthOf, type RefineOptions } from "./refine-options.js";
import { type RefinementLevel, tableOf } from "./refinement-levels.js";
import { solve } from "./solve.js";
import { withStudy } from "./studies.js";

export interface Refinement extends Conclusion {
  readonly space: string;
  readonly metric: Metric;
  /** Whether the bound is the one that was asked for. If not, `problem` says why, and the bound is still true. */
  readonly proved: boolean;
  readonly problem?: string;
  readonly subgroupDiameter: number;
  /** For one coset: a word that leads to it. The bound is then of its elements alone. */
  readonly coset?: string;
  readonly levels: readonly RefinementLevel[];
}

/** A longer word for a coset is replaced by a solver's. */
const LONGEST_WORD = 20;

export function refinementDirectory(call: Call, run: string): RunDirectory<RefinementState> {
  return new RunDirectory(call.environment.fileSystem, join(run, REFINEMENT_FOLDER), REFINEMENT_FORMAT);
}

async function wordFor(coset: string, metric: Metric, options: RefineOptions): Promise<Sequence> {
  const { moves } = interpretPosition(coset);
  const word = moves && simplifyMoves(moves);
  if (word && word.length <= LONGEST_WORD) return word;
  const { workers, memory, signal, onEvent } = options;
  const { solution } = await solve(coset, { metric, workers, memory, signal, onEvent });
  return invertMoves(interpretPosition(solution).moves as Sequence);
}

/** The subgroup's words, from the refinement's own file once it has one. */
async function subgroupOf(study: RefineStudy, site: Site, ground: Ground): Promise<Uint8Array> {
  const { manifest, writer } = study;
  if (!manifest.subgroup) {
    const part = new PartWriter();
    for (const word of await shortestWords(site, ground, new Subgroup(ground))) part.evidence.add(word);
    part.evidence.endList();
    manifest.subgroup = part.write(writer.directory.buckets, writer.reserve("part", 0, 0, 4 * MiB));
    writer.adopt(manifest.subgroup);
    await study.checkpoint();
  }
  return readPart(writer.directory.buckets, manifest.subgroup).evidence;
}

/** Lowers the bound that a run of square cosets gives. It continues an earlier refinement of the same run. */
export function refine(run: string, options: RefineOptions = {}): Promise<Refinement> {
  return Call.run(
    options,
    (call) => {
      checkChoices(options);
      const searched = call.directory(run);
      return searched.read(async (manifest) => {
        const ground = groundOf(run, manifest);
        const space = call.spaceOf(searched, manifest);
        const lastDepth = lastDepthOf(run, manifest, ground, options);
        searched.checkSizes(manifest);
        checkDestination(options.certificate);
        const word =
          options.coset === undefined ? null : await wordFor(options.coset, ground.metric, options);
        const plan = {
          family: "refinement" as const,
          run,
          directory: refinementDirectory(call, run),
          metric: ground.metric,
          begin: (found: RefinementState | null): RefinementState =>
            found?.fingerprint === space.fingerprint
              ? found
              : { fingerprint: space.fingerprint, subgroup: null, chains: [], latest: [] },
          openRunner: (site: Site) => new RefineRunner(site, run, ground.space),
        };
        const lookup = new LevelLookup(space, searched, manifest);
        return withStudy(call, options, plan, async (study: RefineStudy, site): Promise<Refinement> => {
          const subgroup = await subgroupOf(study, site, ground);
          const subgroupDiameter = Math.max(
            ...unpackWords(subgroup).map((solution) => ground.lengthOf(solution)),
          );
          const { intersection = true, solver = true, timeout = USUAL.timeout } = options;
          const oracle = new Oracle(ground, lookup, manifest.levels, 0);
          const chains = new Chains(study, ground, { intersection, solver }, timeout, (depth) =>
            cosetsAt(
              depth,
              lookup,
              oracle,
              call.space(specify(ground.space, { metric: ground.metric, symmetry: "full" })),
            ),
          );
          const {
            chains: used,
            problem,
            ...conclusion
          } = word
            ? await refineCoset(chains, ground, word, options.bound as number, subgroupDiameter)
            : await refineLevels(chains, ground, manifest, subgroupDiameter, lastDepth, options);
          if (options.certificate) {
            await writeCertificate(options.certificate, {
              kind: "refinement",
              space: ground.space,
              metric: ground.metric,
              bound: conclusion.bound,
              assumptions: [...conclusion.assumptions],
              cosets: knownLevelsOf(manifest).map(({ unreduced }) => unreduced),
              isComplete: manifest.diameter !== null,
              subgroup,
              chains: used.map(({ coset, levels }) => ({
                depth: coset ? null : levels[0].depth,
                bound: levels[0].bound,
                levels: levels.map(({ parts }) =>
                  parts.map((part) => readPart(plan.directory.buckets, part).evidence),
                ),
              })),
            });
          }
          if (word) chains.forget(used[0]);
          else study.manifest.latest = used.map(({ key }) => key);
          return {
            ...conclusion,
            proved: problem === undefined,
            ...(problem && { problem }),
            space: ground.space,
            metric: ground.metric,
            subgroupDiameter,
            ...(word && { coset: spellMoves(word) }),
            levels: tableOf(used, manifest),
          };
        }).finally(() => lookup.close());
      });
    },
    { solver: flag },
  );
}
