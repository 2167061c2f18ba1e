import { canHaveFibres, withoutTwists } from "../../enumerators/compiler/fibred/index.js";
import { Compilation, watchedKinds } from "../../enumerators/compiler/index.js";
import { CandidateLister } from "../../enumerators/compiler/indexed/candidates.js";
import { kindClassesByOrbits } from "../../enumerators/compiler/indexed/kind-classes.js";
import { lawfulSizes } from "../../enumerators/compiler/indexed/law-frames.js";
import {
  assign,
  assignmentOf,
  COLUMN,
  hasBlockLevel,
  OUTER,
  ROW,
} from "../../enumerators/compiler/indexed/split.js";
import { Syndromes } from "../../enumerators/compiler/indexed/syndromes.js";
import { findParityLaws } from "../../enumerators/compiler/parity-laws.js";
import { rankingOf, tabulateRanking } from "../../enumerators/compiler/ranked/index.js";
import { chooseStem, MOST_STEM_SLOTS } from "../../enumerators/compiler/ranked/stems.js";
import { findTwins, slotsBySymmetry } from "../../enumerators/compiler/reductions/index.js";
import { WorkLimit } from "../../src/group/index.js";
import { seeded } from "./runs.js";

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

/** Few splits share a law among their coordinates, so several are drawn, and the one that shares most is taken. */
function randomLawfulSplit(core, reductions, kind, random) {
  const syndromes = Syndromes.of(core);
  if (!syndromes) return null;
  const savingOf = (split) => {
    const sizes = lawfulSizes(syndromes, new Map(split.entries()), [1, 1, 1, 1])?.sizes;
    return sizes ? 1 / (sizes[ROW] * sizes[COLUMN]) : 0;
  };
  const splits = Array.from({ length: 4 }, () => randomSplit(core, random, kind === "laws in blocks"));
  const [split] = splits.sort((a, b) => savingOf(b) - savingOf(a));
  const framed = !hasBlockLevel(split) && random() < 0.3 ? [ROW, COLUMN] : [];
  return savingOf(split) > 0 ? { ...reductions, split, framed, obeysLaws: true } : null;
}

/** Any order of the slots must do, as long as each stays in its orbit. */
function randomSlotOrder({ orbitOf }, random) {
  const keys = orbitOf.map((orbit) => orbit + random());
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}

/** Any words must do as thresholds. Each of these ends in a colour other than 0, so that no two are equal. */
function randomThresholds({ orbits, orbitOf }, random) {
  const words = Array.from({ length: 6 }, () =>
    orbitOf
      .slice(0, 1 + Math.floor(4 * random()))
      .map((orbit) => Math.floor(random() ** 2 * orbits[orbit].kindOf.length)),
  ).filter((word) => word.at(-1) > 0);
  const byKey = new Map(words.map((word) => [String.fromCharCode(...word), word]));
  return [...byKey.keys()].sort().map((key) => byKey.get(key));
}

/** Any order of the slots, and any number of digits, must do for the leads of a chain. */
function randomChain(coreWith, unordered, states, random) {
  const indexing = { ...unordered, slotOrder: randomSlotOrder(coreWith(unordered), random) };
  const core = coreWith(indexing);
  const chain = states < 2 ** 30 && tabulateRanking(core, indexing, states, new WorkLimit())?.chain;
  if (!chain) return null;
  if (chain.images.length === 1) return indexing;
  return { ...indexing, leadDigits: 1 + Math.floor(random() ** 0.5 * chain.levels.length) };
}

/** Any lead that the symmetries keep together must do for a chain of parts. */
function randomParts(core, indexing, states, random) {
  const parts = states < 2 ** 30 && tabulateRanking(core, indexing, states, new WorkLimit())?.parts;
  if (!parts) return null;
  const ends = parts.flatMap(({ endsLead }, level) => (endsLead ? level + 1 : []));
  const hasLeads = core.symmetries.length > 1 && random() < 0.8;
  return hasLeads ? { ...indexing, leadDigits: ends[Math.floor(random() * ends.length)] } : indexing;
}

function randomRanking(coreWith, reductions, states, kind, random) {
  const core = coreWith(reductions);
  const isSymmetric = core.symmetries.length > 1;
  const indexing = { ...reductions, ranking: kind === "chain" ? kind : "arrangements" };
  if (kind === "chain") return randomChain(coreWith, indexing, states, random);
  if (findParityLaws(core)) indexing.obeysParity = true;
  if (kind === "thresholds") {
    if (!isSymmetric) return null;
    Object.assign(indexing, { sortsKinds: random() < 0.5, slotOrder: randomSlotOrder(core, random) });
    indexing.thresholds = randomThresholds(coreWith(indexing), random);
  } else if (isSymmetric && random() < 0.6) indexing.slotOrder = slotsBySymmetry(core, MOST_STEM_SLOTS);
  const ordered = coreWith(indexing);
  const tables = tabulateRanking(ordered, indexing, states, new WorkLimit());
  const ranking = tables && rankingOf(ordered, tables);
  if (!(ranking?.size < 2 ** 30)) return null;
  if (kind !== "thresholds" && indexing.slotOrder)
    return { ...indexing, stemSlots: chooseStem(ordered, ranking) };
  const isListed = isSymmetric && ranking.size < 2 ** 22 && (kind !== "thresholds" || random() < 0.3);
  return { ...indexing, isListed };
}

/** Returns null if that kind of indexing does not apply to the search. `more` has further reductions. */
export function randomIndexing(spec, kind, random, more = {}) {
  const compilation = new Compilation({ definition: spec.definition }, spec);
  const reachable = compilation.reachableSet(new WorkLimit());
  const gathering = compilation.canGatherPieces ? { gathersPieces: true } : {};
  const gathered = compilation.reduced(gathering).core;
  if (!gathered.isUniform) return null;
  if (kind.startsWith("laws")) return randomLawfulSplit(gathered, gathering, kind, random);
  const twins = kind !== "chain" && random() < 0.7 ? findTwins(gathered, reachable.contains) : [];
  const reductions = { ...gathering, twins, ...more };
  const { core } = compilation.reduced(reductions);
  if (kind === "parts")
    return randomParts(
      gathered,
      { ...gathering, ranking: kind, cutsParts: random() < 0.5 },
      Number(reachable.size),
      random,
    );
  if (kind.startsWith("fibres")) {
    if (!canHaveFibres(core)) return null;
    const baseWith = (indexing) => withoutTwists(compilation.reduced(indexing).core);
    const dropping = kind === "fibres" ? "arrangements" : "thresholds";
    return randomRanking(
      baseWith,
      { ...reductions, hasFibres: true },
      Number(reachable.size),
      dropping,
      random,
    );
  }
  if (["chain", "arrangements", "thresholds"].includes(kind)) {
    const coreWith = (indexing) => compilation.reduced(indexing).core;
    const keys = core.orbits.map(seeded(core.orbitOf.length + core.moves.length));
    const orbitOrder = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    return randomRanking(coreWith, { ...reductions, orbitOrder }, Number(reachable.size), kind, random);
  }
  if (kind === "chained")
    return { ...reductions, split: randomSplit(core, random, random() < 0.6), isChained: true };
  const framed = kind === "frames" ? [[ROW], [COLUMN], [ROW, COLUMN]][Math.floor(3 * random())] : [];
  const split = randomSplit(core, random, kind === "blocks");
  return { ...reductions, split, framed };
}
