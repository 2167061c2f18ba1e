// An indexing names a ranking, and says how its needless ranks are dropped. This file builds the tables of one, and
// makes the ranking from those.

import { WorkLimit } from "../../../src/group/index.js";
import type { RankedIndexing } from "../../space.js";
import type { Core } from "../index.js";
import { findParityLaws } from "../parity-laws.js";
import { canArrange, rankArrangements } from "./arrangements.js";
import { ChainLeads } from "./chain-leads.js";
import { type ChainTables, rankByChain, tabulateChain } from "./group-chain.js";
import { inventoryGraph } from "./inventory-graph.js";
import { listed, listLeastRanks } from "./listing.js";
import { type PartLevel, radicesOf, rankByParts, tabulateParts } from "./part-chain.js";
import { arrangementGraph } from "./prefixes.js";
import type { Ranking } from "./ranking.js";
import { intersect, RankedGraph, type StateGraph } from "./state-graph.js";
import { compacted, findRuns, type Runs } from "./stems.js";
import { thresholdGraph } from "./thresholds.js";

/** A graph with this many edges takes up to about 190 MiB of each thread's workspace, and 130 MiB outside it. */
export const MAX_GRAPH_EDGES = 2 ** 24;
/** The graph of the thresholds alone is far slower to make, and grows much when the pieces are counted. */
const THRESHOLD_SHARE = 1 / 4;
/** Each lead is ranked with all its images, which takes some seconds for this many. */
const MOST_PART_LEADS = 2 ** 25;

/** The cache stores this record, with the names of its fields. It has a chain, parts or a graph. */
export interface RankingTables {
  readonly parts?: readonly PartLevel[];
  readonly chain?: ChainTables;
  readonly graph?: StateGraph;
  readonly runs?: Runs;
  readonly least?: Uint32Array;
  /** Each item of `least` stands for this many ranks, or for one if this is absent. */
  readonly span?: number;
}

export function allArrangements(core: Core, { obeysParity }: RankedIndexing): StateGraph | null {
  if (!canArrange(core)) return null;
  if (!core.zones) return arrangementGraph(core, obeysParity ? findParityLaws(core) : null);
  const zoned = inventoryGraph(core, core.zones);
  if (!zoned || !obeysParity) return zoned;
  const lawful = arrangementGraph(core, findParityLaws(core));
  return lawful && intersect(zoned, lawful, MAX_GRAPH_EDGES, new WorkLimit());
}

/** Returns the part of a graph that some thresholds keep, or null if that would have more than `mostEdges`. */
export function withinThresholds(
  core: Core,
  graph: StateGraph,
  thresholds: NonNullable<RankedIndexing["thresholds"]>,
  mostEdges: number,
  limit: WorkLimit,
): StateGraph | null {
  const kept = thresholdGraph(core, thresholds, THRESHOLD_SHARE * mostEdges, limit);
  return kept && intersect(graph, kept, mostEdges, limit);
}

/** Lists the leads of a chain of parts. Its level `leadDigits - 1` must end a lead. Returns null if they are too many. */
export function withPartLeads(
  core: Core,
  parts: readonly PartLevel[],
  leadDigits: number,
  limit: WorkLimit,
): RankingTables | null {
  const span = radicesOf(core, parts.slice(leadDigits)).reduce((product, radix) => product * radix, 1);
  const ranking = rankByParts(core, parts);
  const least = ranking.size / span <= MOST_PART_LEADS && listLeastRanks(ranking, limit, span);
  return least ? { parts, least, span } : null;
}

/**
 * The core has `states` states, and the reductions of the indexing. Returns null if the indexing does not fit it. The
 * states are null for the indexing of a run, which must open even if the memory is too small to count them.
 */
export function tabulateRanking(
  core: Core,
  indexing: RankedIndexing,
  states: number | null,
  limit: WorkLimit,
): RankingTables | null {
  const { thresholds, stemSlots, isListed, leadDigits } = indexing;
  if (indexing.ranking === "parts") {
    const parts = tabulateParts(core, !!indexing.cutsParts, states, limit);
    return parts && (leadDigits ? withPartLeads(core, parts, leadDigits, limit) : { parts });
  }
  if (indexing.ranking === "chain") {
    const chain = tabulateChain(core, states, limit);
    if (!chain || !leadDigits) return chain && { chain };
    const leads = new ChainLeads(core, chain, limit);
    while (leads.digits < leadDigits) if (!leads.extend()) return null;
    return leads.tables;
  }
  const all = allArrangements(core, indexing);
  const graph = all && thresholds ? withinThresholds(core, all, thresholds, MAX_GRAPH_EDGES, limit) : all;
  if (!graph) return null;
  const tables = { graph };
  if (!stemSlots && !isListed) return tables;
  const ranking = rankingOf(core, tables);
  if (!ranking) return null;
  if (stemSlots) return { ...tables, runs: findRuns(core, ranking, stemSlots) };
  const least = listLeastRanks(ranking, limit);
  return least && { ...tables, least };
}

function rankingOfAllMembers(core: Core, { chain, parts, graph }: RankingTables): Ranking | null {
  if (chain) return rankByChain(core, chain);
  if (parts) return rankByParts(core, parts);
  return graph ? rankArrangements(core, new RankedGraph(graph)) : null;
}

/** Returns null if the tables do not make a ranking of this core. */
export function rankingOf(core: Core, tables: RankingTables): Ranking | null {
  const { runs, least, span } = tables;
  const ranking = rankingOfAllMembers(core, tables);
  if (!ranking) return null;
  return runs ? compacted(ranking, runs) : least ? listed(ranking, least, span) : ranking;
}
