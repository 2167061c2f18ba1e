import type { Metric } from "../base/metric.js";
import { CubeGroup, SquareSubgroup, shortestWords } from "../bounds/refinement/index.js";
import type { Distribution, LevelCount } from "./distribution.js";
import { Call } from "./environment.js";
import type { LocalOptions } from "./options.js";
import { LocalSite } from "./site.js";

export interface SubgroupOptions extends LocalOptions {
  readonly metric?: Metric;
}

/** The exact distances of the square subgroup's elements when all the moves are allowed. */
export function subgroup(options: SubgroupOptions = {}): Promise<Distribution> {
  return Call.run(options, async (call) => {
    const { metric = "htm" } = options;
    const group = new CubeGroup("square-cosets", metric);
    const squares = new SquareSubgroup(group);
    const resources = new LocalSite(call, options, metric);
    const words = await shortestWords(resources, group, squares).finally(() => resources.close());
    const lengths = words.map((word) => group.lengthOf(word));
    const levels = Array.from({ length: Math.max(...lengths) + 1 }, (_, depth): LevelCount => {
      const classes = words.filter((_, place) => lengths[place] === depth);
      const members = classes.flatMap((word) => squares.classOf(squares.elementOf(group.apply(word))));
      return { depth, count: BigInt(classes.length), unreduced: BigInt(members.length), stored: true };
    });
    return {
      space: "square-subgroup",
      metric,
      symmetry: "full",
      complete: true,
      total: BigInt(words.length),
      levels,
    };
  });
}
