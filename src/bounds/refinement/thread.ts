import { z } from "zod";
import {
  type DataFile,
  dataFile,
  isExhausted,
  RunDirectory,
  range,
  reservation,
} from "../../../checkpoints/index.js";
import { openSpace } from "../../../enumerators/index.js";
import { now } from "../../base/clock.js";
import { localFileSystem } from "../../base/files/index.js";
import { binary, natural } from "../../base/format.js";
import { TableCache } from "../../base/table-cache.js";
import type { Refinable } from "../../check/certificate.js";
import { invertMoves, mayFollow, type Sequence } from "../../cube/index.js";
import { LevelLookup } from "../../engine/index.js";
import { multiply } from "../../group/index.js";
import type { SolverThread } from "../../solve/index.js";
import { Cells, PartWriter, readPart } from "./cells.js";
import { CubeGroup } from "./cube-group.js";
import { effortSchema } from "./effort.js";
import { cubeSolver, oracleSolver } from "./element-solvers.js";
import { DepthOracle } from "./oracle.js";
import { Projection } from "./projection.js";
import { Refiner, type RefinerTools } from "./refiner.js";
import { SquareSubgroup } from "./subgroup.js";
import type { RefinementTally } from "./tally.js";
import { UnrefinedSet } from "./unrefined-set.js";
import { unpackWords } from "./word-lists.js";

const common = { subgroup: dataFile, bound: natural };
const refining = { ...common, effort: effortSchema, output: reservation };
const parents = { parentDepth: natural, parents: z.array(dataFile) };

export const REFINEMENT_TASKS = {
  /** Refines whole cosets, each given by a word that leads to it, or every `shares`th element of them. */
  start: z.object({ ...refining, words: binary, share: natural, shares: natural.min(1) }),
  /** Refines the children of some of the cells that a level has left. */
  project: z.object({ ...refining, ...parents, places: range }),
  /** Returns the solver's mean time on random descendants of those cells at `depth`. */
  pilot: z.object({ ...common, ...parents, depth: natural }),
};

type RefinementInput<Kind extends keyof typeof REFINEMENT_TASKS> = z.infer<(typeof REFINEMENT_TASKS)[Kind]>;

export interface RefinedPart {
  readonly output: DataFile;
  readonly tally: RefinementTally;
}

export interface RefinementSettings {
  /** These are the run of the search, and the folder of the refinement's own data files. */
  readonly run: string;
  readonly directory: string;
  readonly cacheDirectory: string;
  /** This thread may use this much for its own copy of the first levels. */
  readonly oracleBytes: number;
}

const PILOT = { samples: 400, seconds: 0.5, eachSeconds: 0.05 };
/** A deeper oracle finds longer words in the same time, but depth 9 would take 320 MB in each thread. */
const USUAL_REACH = 8;

/** This class has one thread's handlers. It keeps the tables, and the parents of a level, between tasks. */
export class RefinementThread {
  private readonly directory: string;
  private readonly group: CubeGroup;
  private readonly oracle: DepthOracle;
  private readonly subgroup: SquareSubgroup;
  private readonly isComplete: boolean;
  private tools: RefinerTools | null = null;
  private projection: { key: string; value: Projection } | null = null;

  constructor(
    { run, directory, cacheDirectory, oracleBytes }: RefinementSettings,
    private readonly solvers: SolverThread,
  ) {
    const searched = new RunDirectory(localFileSystem, run);
    const manifest = searched.requireManifest();
    const space = openSpace(manifest.space, new TableCache(undefined, cacheDirectory));
    this.directory = directory;
    this.group = new CubeGroup(manifest.space.name as Refinable, manifest.space.metric);
    this.oracle = new DepthOracle(
      this.group,
      new LevelLookup(space, searched, manifest),
      manifest.levels,
      oracleBytes,
    );
    this.subgroup = new SquareSubgroup(this.group);
    this.isComplete = isExhausted(manifest);
  }

  start({ words, share, shares, ...task }: RefinementInput<"start">): RefinedPart {
    const { group, oracle, subgroup } = this;
    const elements =
      shares === 1 ? subgroup.elements : subgroup.elements.filter((_, place) => place % shares === share);
    const cosets = unpackWords(words);
    return this.refine(task, 0, (refiner, part) => {
      for (const word of cosets) {
        const [position, indexed] = [group.apply(word), oracle.cosetOf(word)];
        part.evidence.add(invertMoves(word));
        refiner.refine(
          { word, position, indexed, elements, waysBack: [], words: [invertMoves(word)] },
          oracle.depthOf(indexed),
        );
      }
    });
  }

  project({ places, ...task }: RefinementInput<"project">): RefinedPart {
    const projection = this.projectionOf(task);
    const depth = task.parentDepth + 1;
    return this.refine(task, task.parentDepth, (refiner, part) => {
      for (let place = places.from; place < places.to; place++)
        refiner.refineChildren(projection.childrenOf(place, part.evidence), depth);
    });
  }

  pilot({ bound, depth, ...task }: RefinementInput<"pilot">): number {
    const { group, oracle, subgroup } = this;
    const { solve } = this.toolsFor(task.subgroup);
    const { parents: cells } = this.projectionOf(task);
    const pick = <Item>(items: ArrayLike<Item>): Item => items[Math.floor(Math.random() * items.length)];
    const extended = (word: Sequence): Sequence =>
      word.length >= depth
        ? word
        : extended([...word, pick(group.steps.filter((move) => mayFollow(word[word.length - 1], move)))]);
    oracle.reachTo(task.parentDepth);
    const started = now();
    let samples = 0;
    for (; samples < PILOT.samples && now() - started < PILOT.seconds; samples++) {
      const place = Math.floor(Math.random() * cells.length);
      const word = extended(cells.wordAt(place));
      const position = multiply(subgroup.positionOf(pick(cells.elementsAt(place))), group.apply(word));
      solve({
        position,
        indexed: oracle.cosetOf(word),
        tried: invertMoves(word.slice(-1)),
        bound,
        seconds: PILOT.eachSeconds,
        others: 0,
      });
    }
    return (now() - started) / samples;
  }

  private refine(
    { subgroup, bound, effort, output }: Omit<RefinementInput<"start">, "words" | "share" | "shares">,
    reach: number,
    work: (refiner: Refiner, part: PartWriter) => void,
  ): RefinedPart {
    const tools = this.toolsFor(subgroup);
    this.oracle.reachTo(Math.max(reach, this.isComplete ? Number.POSITIVE_INFINITY : USUAL_REACH));
    const started = now();
    const part = new PartWriter();
    const refiner = new Refiner(tools, bound, effort, part);
    work(refiner, part);
    const { tally } = refiner;
    tally.start.seconds = Math.max(0, now() - started - tally.intersection.seconds - tally.solver.seconds);
    return { output: part.write(this.directory, output), tally };
  }

  private toolsFor(solutions: DataFile): RefinerTools {
    if (this.tools) return this.tools;
    const { group, subgroup, oracle } = this;
    const unrefined = new UnrefinedSet(
      group,
      subgroup,
      unpackWords(readPart(this.directory, solutions).evidence),
    );
    const solve =
      group.space === "square-cosets"
        ? cubeSolver(group, this.solvers)
        : oracleSolver(group, oracle, unrefined);
    this.tools = { group, subgroup, unrefined, oracle, solve };
    return this.tools;
  }

  private projectionOf({
    parents: files,
    parentDepth,
  }: Pick<RefinementInput<"project">, keyof typeof parents>): Projection {
    const key = files[0].file;
    if (this.projection?.key !== key) {
      const cells = new Cells(this.directory, files, parentDepth);
      this.projection = {
        key,
        value: new Projection(this.group, this.subgroup, this.oracle, cells, parentDepth),
      };
    }
    return this.projection.value;
  }
}
