import { Compilation, watchedKinds } from "../../enumerators/compiler/index.js";
import { CandidateLister } from "../../enumerators/compiler/indexed/candidates.js";
import { kindClassesByOrbits } from "../../enumerators/compiler/indexed/kind-classes.js";
import { assign, assignmentOf, COLUMN, OUTER, ROW } from "../../enumerators/compiler/indexed/split.js";
import {
  chooseStem,
  MOST_STEM_SLOTS,
  rankArrangements,
  rankByChain,
  tabulateChain,
} from "../../enumerators/compiler/ranked/index.js";
import { findTwins, slotsBySymmetry } from "../../enumerators/compiler/reductions/index.js";
import { WorkLimit } from "../../src/group/index.js";

// The compiler would give a small puzzle the simplest index. These force on it the kinds that large ones get.

function randomSplit(core, random, hasBlocks) {
  const lister = new CandidateLister(core, null);
  const watched = watchedKinds(core);
  const split = [];
  for (const kindClasses of kindClassesByOrbits(core)) {
    const candidates = lister.candidatesFor(kindClasses);
    for (const [orbit, own] of candidates[Math.floor(random() * candidates.length)].split)
      split[orbit] = [...own];
    const holdersInBlock = [ROW, COLUMN].filter(() => random() < 0.5);
    for (const { members } of kindClasses) {
      const isAloneInBlock = random() < 0.5;
      for (const { orbit, kind } of members) {
        const old = assignmentOf(split[orbit][kind]);
        const isChosen = old.identity === OUTER ? isAloneInBlock : holdersInBlock.includes(old.identity);
        // Without symmetries, any pieces may share a cell.
        const cell = core.symmetries.length === 1 ? Math.floor(2 * random()) : old.cell;
        split[orbit][kind] = assign({
          ...old,
          cell,
          isInBlock: hasBlocks && isChosen && !watched[orbit][kind],
        });
      }
    }
  }
  return split;
}

/** Returns null if that kind of indexing does not apply to the search. */
export function randomIndexing(spec, kind, random) {
  const compilation = new Compilation({ definition: spec.definition }, spec);
  const reachable = compilation.reachableSet(new WorkLimit());
  const gathering = compilation.canGatherPieces ? { gathersPieces: true } : {};
  const gathered = compilation.reduced(gathering).core;
  if (!gathered.isUniform) return null;
  const twins = kind !== "chain" && random() < 0.7 ? findTwins(gathered, reachable.contains) : [];
  const reductions = { ...gathering, twins };
  const { core } = compilation.reduced(reductions);
  if (kind === "chain" || kind === "arrangements") {
    const slotOrder = core.symmetries.length > 1 && random() < 0.7 && slotsBySymmetry(core, MOST_STEM_SLOTS);
    const indexing = { ...reductions, ranking: kind, ...(slotOrder && { slotOrder }) };
    const ordered = compilation.reduced(indexing).core;
    const chain = kind === "chain" && tabulateChain(ordered, Number(reachable.size), new WorkLimit());
    const ranking = kind === "chain" ? chain && rankByChain(ordered, chain) : rankArrangements(ordered);
    if (!(ranking?.size < 2 ** 30)) return null;
    return slotOrder ? { ...indexing, stemSlots: chooseStem(ordered, ranking) } : indexing;
  }
  const isHalved = kind === "halves";
  const framed = kind === "frames" ? [[ROW], [COLUMN], [ROW, COLUMN]][Math.floor(3 * random())] : [];
  const split = randomSplit(core, random, kind === "blocks");
  return { ...reductions, split, framed: isHalved ? [ROW, COLUMN] : framed, isHalved };
}
