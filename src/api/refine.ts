import { join } from "node:path";
import { knownLevelsOf, RunDirectory } from "../../checkpoints/index.js";
import { specify } from "../../enumerators/index.js";
import { checkDestination } from "../base/files/index.js";
import type { Metric } from "../base/metric.js";
import { MiB } from "../base/units.js";
import {
  ChainRefiner,
  type Conclusion,
  type CubeGroup,
  cosetsAt,
  DepthOracle,
  PartWriter,
  REFINEMENT_DEFAULTS,
  REFINEMENT_FOLDER,
  REFINEMENT_FORMAT,
  type RefinementState,
  RefineRunner,
  type RefineStudy,
  readPart,
  refineCoset,
  refineLevels,
  SquareSubgroup,
  shortestWords,
  unpackWords,
} from "../bounds/refinement/index.js";
import { interpretPosition, invertMoves, type Sequence, simplifyMoves, spellMoves } from "../cube/index.js";
import { LevelLookup } from "../engine/index.js";
import type { SolverResources } from "../solve/index.js";
import { writeCertificate } from "./certificates.js";
import { Call } from "./environment.js";
import { flag } from "./options.js";
import { checkChoices, lastDepthOf, type RefineOptions, refinedGroupOf } from "./refine-options.js";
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
async function subgroupOf(
  study: RefineStudy,
  resources: SolverResources,
  group: CubeGroup,
): Promise<Uint8Array> {
  const { manifest, writer } = study;
  if (!manifest.subgroup) {
    const part = new PartWriter();
    for (const word of await shortestWords(resources, group, new SquareSubgroup(group)))
      part.evidence.add(word);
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
        const group = refinedGroupOf(run, manifest);
        const space = call.spaceOf(searched, manifest);
        const lastDepth = lastDepthOf(run, manifest, group, options);
        searched.checkSizes(manifest);
        checkDestination(options.certificate);
        const word = options.coset === undefined ? null : await wordFor(options.coset, group.metric, options);
        const plan = {
          family: "refinement" as const,
          run,
          directory: refinementDirectory(call, run),
          metric: group.metric,
          begin: (found: RefinementState | null): RefinementState =>
            found?.fingerprint === space.fingerprint
              ? found
              : { fingerprint: space.fingerprint, subgroup: null, chains: [], latest: [] },
          openRunner: (resources: SolverResources) => new RefineRunner(resources, run, group.space),
        };
        const lookup = new LevelLookup(space, searched, manifest);
        return withStudy(call, options, plan, async (study: RefineStudy, resources): Promise<Refinement> => {
          const subgroup = await subgroupOf(study, resources, group);
          const subgroupDiameter = Math.max(
            ...unpackWords(subgroup).map((solution) => group.lengthOf(solution)),
          );
          const { intersection = true, solver = true, timeout = REFINEMENT_DEFAULTS.timeout } = options;
          const oracle = new DepthOracle(group, lookup, manifest.levels, 0);
          const chains = new ChainRefiner(study, group, { intersection, solver }, timeout, (depth) =>
            cosetsAt(
              depth,
              lookup,
              oracle,
              call.space(specify(group.space, { metric: group.metric, symmetry: "full" })),
            ),
          );
          const {
            chains: used,
            problem,
            ...conclusion
          } = word
            ? await refineCoset(chains, group, word, options.bound as number, subgroupDiameter)
            : await refineLevels(chains, group, manifest, subgroupDiameter, lastDepth, options);
          if (options.certificate) {
            await writeCertificate(options.certificate, {
              kind: "refinement",
              space: group.space,
              metric: group.metric,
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
            space: group.space,
            metric: group.metric,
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
