import { randomInt } from "node:crypto";
import { filesOf, type Manifest, type RunDirectory, RunWriter } from "../../checkpoints/index.js";
import { sum } from "../base/arithmetic.js";
import { DamageError, SchreierError } from "../base/errors.js";
import { seededRandom } from "../base/random.js";
import {
  checkSums,
  compareFarBlocks,
  type Damage,
  DEFAULT_TUNING,
  type Dispatcher,
  dropDamagedWork,
  type Fault,
  findDamage,
  findMiscounts,
  isSieveDamaged,
  Planner,
  recompute,
  rollBack,
  Session,
  type Sums,
  sampleFarStates,
  sampleStates,
} from "../engine/index.js";
import { Call } from "./environment.js";
import type { CallOptions, ResourceOptions } from "./options.js";
import { allocateResources } from "./resources.js";

export interface VerifyOptions extends CallOptions, ResourceOptions {
  /** Recompute what is damaged, or else roll back to the last whole level. */
  readonly repair?: boolean;
  /** How many states of each level to test with plain permutations. */
  readonly samples?: number;
  /** Picks the sample. By default each call takes a new one. */
  readonly seed?: number;
}

/** A damaged file, or a level that is wrong although its files are whole. */
export type Problem = { readonly file: string; readonly problem: string } | Fault;

export interface Verification {
  readonly run: string;
  /** Whether the run is sound now, after any repairs. */
  readonly ok: boolean;
  /** The last stored level. Levels counted by look-ahead leave nothing to check. */
  readonly depth: number;
  readonly files: number;
  readonly bytes: number;
  readonly sampled: number;
  /** Only for a run that the sieve has finished: what its levels add up to, which is what its index holds. */
  readonly sums?: Sums;
  readonly seed: number;
  /** What was found, whether or not it was then mended. */
  readonly problems: readonly Problem[];
  /** What was done about it, in words. */
  readonly repairs: readonly string[];
}

const DEFAULT_SAMPLES = 25;

interface Findings {
  readonly damage: Damage[];
  readonly faults: Fault[];
  readonly sums?: Sums;
  readonly sampled: number;
}

function problemOf({ file, problem }: DamageError): Problem {
  return { file, problem };
}

class Verifier {
  private readonly seed: number;
  private readonly problems: Problem[] = [];
  private readonly repairs: string[] = [];

  constructor(
    private readonly call: Call,
    private readonly directory: RunDirectory,
    private readonly options: VerifyOptions,
  ) {
    this.seed = options.seed ?? randomInt(2 ** 32);
  }

  async check(): Promise<Verification> {
    const { call, directory } = this;
    const { manifest: survivor, errors } = this.readManifests();
    this.problems.push(...errors.map(problemOf));
    const space = call.spaceOf(directory, survivor);
    return call.withDispatcher(space, directory, allocateResources(space, this.options), (dispatcher) => {
      const inspect = async (manifest: Manifest): Promise<Verification> => {
        const findings = await this.inspect(dispatcher, manifest);
        const replaced = findings.damage.find(
          ({ error }) => errors.length === 0 && directory.wasReplaced(error),
        );
        if (replaced) throw replaced.error;
        this.record(findings);
        return this.report(manifest, findings, this.problems.length === 0);
      };
      return errors.length > 0 ? inspect(survivor) : directory.read(inspect);
    });
  }

  async repair(): Promise<Verification> {
    const { call, directory } = this;
    const space = call.spaceOf(directory, this.readManifests().manifest);
    const resources = allocateResources(space, this.options);
    // Opening a run commits it, which writes both manifests anew.
    const writer = await RunWriter.open(directory, resources.diskCap, () => {
      const { manifest, errors } = this.readManifests();
      this.problems.push(...errors.map(problemOf));
      this.repairs.push(...errors.map(({ file }) => `Restored ${file} from its twin.`));
      return manifest;
    });
    try {
      return await call.withDispatcher(space, directory, resources, async (dispatcher) => {
        const session = new Session(dispatcher, writer, DEFAULT_TUNING);
        const planner = new Planner(space, () => writer.manifest, resources, DEFAULT_TUNING);
        // A repair is inspected like anything else, and what fails a second time is rolled back.
        for (let isFirst = true; ; isFirst = false) {
          const findings = await this.inspect(dispatcher, writer.manifest);
          this.record(findings);
          if (findings.damage.length + findings.faults.length === 0)
            return this.report(writer.manifest, findings, true);
          if (findings.faults.length > 0)
            this.rollBack(writer.manifest, Math.min(...findings.faults.map(({ depth }) => depth)));
          else if (isFirst) await this.mend(session, planner, findings.damage);
          else
            throw new SchreierError(
              `${findings.damage[0].error.file} was damaged during the repair. The disk may be failing.`,
            );
          await session.checkpoint();
        }
      });
    } finally {
      await writer.close();
    }
  }

  private async mend(session: Session, planner: Planner, damage: readonly Damage[]): Promise<void> {
    const { manifest } = session;
    const damaged = new Set(damage.map(({ stored }) => stored.file));
    if (dropDamagedWork(manifest, damaged)) {
      this.repairs.push(
        `Dropped the damaged part of unfinished depth ${manifest.levels.length}. "schreier resume" redoes it.`,
      );
    }
    if (isSieveDamaged(manifest, damaged)) this.rollBack(manifest, manifest.levels.length);
    const { depths, lostFrom } = await recompute(session, planner, damaged);
    this.repairs.push(...depths.map((depth) => `Recomputed the damaged part of depth ${depth}.`));
    if (lostFrom !== null) this.rollBack(manifest, lostFrom);
  }

  private rollBack(manifest: Manifest, firstBad: number): void {
    const kept = rollBack(manifest, firstBad);
    const place = kept < 0 ? "the start" : `depth ${kept}, the last whole level`;
    this.repairs.push(`Rolled back to ${place}. "schreier resume" goes on from there.`);
  }

  /** The manifest, or its copy if only that can be read. */
  private readManifests(): { manifest: Manifest; errors: DamageError[] } {
    const { directory } = this;
    const results = [() => directory.requireManifest(), () => directory.readManifest(directory.copyPath)].map(
      (read) => {
        try {
          return read();
        } catch (error) {
          if (error instanceof DamageError) return error;
          throw error;
        }
      },
    );
    const errors = results.filter((result) => result instanceof DamageError);
    const manifest = results.find((result): result is Manifest => !(result instanceof DamageError));
    if (manifest) return { manifest, errors };
    throw new SchreierError(
      `${errors.map(({ file, problem }) => `${file} is damaged: ${problem}.`).join(" ")} ` +
        "Without either, the run cannot be mended. Restore one from a backup, or start a new run.",
    );
  }

  /** Each stage needs the one before it to have passed. */
  private async inspect(dispatcher: Dispatcher, manifest: Manifest): Promise<Findings> {
    const { directory, options, seed } = this;
    const damage = await findDamage(dispatcher, directory, manifest);
    const faults = damage.length > 0 ? [] : await findMiscounts(dispatcher, manifest);
    if (damage.length + faults.length > 0) return { damage, faults, sampled: 0 };
    const random = seededRandom(seed);
    const perLevel = options.samples ?? DEFAULT_SAMPLES;
    const stored = await sampleStates(dispatcher, directory, manifest, perLevel, random);
    if (stored.faults.length > 0) return { damage, ...stored };
    const sample = { perLevel, mayTakeMore: options.samples === undefined, random };
    const far = await sampleFarStates(dispatcher, directory, manifest, sample);
    const wrongBlocks = perLevel > 0 ? await compareFarBlocks(dispatcher, manifest, random) : [];
    const { sums, faults: wrongSums } = await checkSums(dispatcher, manifest);
    return {
      damage,
      faults: [...far.faults, ...wrongBlocks, ...wrongSums],
      sampled: stored.sampled + far.sampled,
      sums,
    };
  }

  private record({ damage, faults }: Findings): void {
    this.problems.push(...damage.map(({ error }) => problemOf(error)), ...faults);
  }

  private report(manifest: Manifest, { sampled, sums }: Findings, ok: boolean): Verification {
    const { seed, problems, repairs } = this;
    const files = filesOf(manifest);
    const bytes = sum(files, (file) => file.bytes);
    const depth = manifest.levels.length - 1;
    return {
      run: this.directory.path,
      ok,
      depth,
      files: files.length,
      bytes,
      sampled,
      ...(sums && { sums }),
      seed,
      problems,
      repairs,
    };
  }
}

/** Tests every checksum, recounts every level that is stored or listed, and checks a sample of states against their neighbours. */
export function verify(run: string, options: VerifyOptions = {}): Promise<Verification> {
  return Call.run(options, (call) => {
    const verifier = new Verifier(call, call.directory(run), options);
    return options.repair ? verifier.repair() : verifier.check();
  });
}
