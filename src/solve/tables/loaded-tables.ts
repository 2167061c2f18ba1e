import type { Address } from "../../base/workspace.js";
import type { SolverPool } from "../solver-pool.js";
import type { SymmetricAddressing } from "./addressing.js";
import {
  cosetRecipe,
  layeredRecipe,
  loadPruningTable,
  subgroupRecipe,
  type TableExtent,
  wholeSubgroupRecipe,
} from "./coset-tables.js";
import type { PruningTableCache, TableRecipe } from "./pruning-table-cache.js";

// A table is worth building, or reading from the cache, once a job searches for this many seconds.
export const WORTH_FULL_TABLES = 3;
const WORTH_BUILDING_LARGE = 30;
const WORTH_BUILDING_WHOLE_SUBGROUP = 10;
const WORTH_READING_LARGE = 0.5;

/**
 * This class keeps track of which tables of coset-tables.ts are in the shared memory. One easy cube should
 * not wait for tables that only a long job needs, so each is loaded once the job is large enough to pay for
 * it.
 */
export class LoadedTables {
  /** The job has searched for this many seconds, counted as if all the threads had shared the work. */
  spent = 0;
  /** This is null until the small tables are loaded. */
  private extent: TableExtent | null = null;
  private hasLarge = false;
  private hasWholeSubgroup = false;

  constructor(
    private readonly pool: SolverPool,
    private readonly tableCache: PruningTableCache,
    private readonly wanted: { readonly needsSubgroup: boolean; readonly largeFolds: number | null },
  ) {}

  get isFull(): boolean {
    return this.extent === "full";
  }

  /**
   * Loads what has become worthwhile, given that a search of so many seconds comes next. Returns the
   * descriptor of the best table of cosets.
   */
  async prepare(seconds: number): Promise<Address> {
    const { pool, tableCache } = this;
    const { constants } = pool.shared;
    const work = this.spent + seconds;
    const needsSmall = (): boolean => this.extent === null || (!this.isFull && work >= WORTH_FULL_TABLES);
    if (needsSmall()) await pool.changeTables(needsSmall, () => this.loadSmall(work >= WORTH_FULL_TABLES));
    const { largeFolds } = this.wanted;
    if (largeFolds !== null && seconds > 0 && work >= WORTH_READING_LARGE && !this.hasLarge) {
      const recipe = layeredRecipe(pool.settings.metric);
      await pool.changeTables(
        () => !this.hasLarge && (work >= WORTH_BUILDING_LARGE || tableCache.has(recipe)),
        async () => {
          await loadPruningTable(pool.shared, tableCache, constants.LAYERED_COSETS, recipe, largeFolds);
          this.hasLarge = true;
        },
      );
    }
    return this.hasLarge ? constants.LAYERED_COSETS : constants.COSETS;
  }

  /** Loads the table of the whole subgroup, once the job has paid for it. The memory must have room. */
  async prepareWholeSubgroup(): Promise<void> {
    const { pool, tableCache } = this;
    const recipe = wholeSubgroupRecipe();
    await pool.changeTables(
      () =>
        this.isFull &&
        !this.hasWholeSubgroup &&
        (this.spent >= WORTH_BUILDING_WHOLE_SUBGROUP || tableCache.has(recipe)),
      async () => {
        await loadPruningTable(pool.shared, tableCache, pool.shared.constants.SUBGROUP, recipe);
        this.hasWholeSubgroup = true;
      },
    );
  }

  private smallTables(extent: TableExtent): [Address, TableRecipe<SymmetricAddressing>][] {
    const { shared, settings } = this.pool;
    const cosets: [Address, TableRecipe<SymmetricAddressing>] = [
      shared.constants.COSETS,
      cosetRecipe(settings.metric, extent),
    ];
    return this.wanted.needsSubgroup
      ? [cosets, [shared.constants.SUBGROUP, subgroupRecipe(extent)]]
      : [cosets];
  }

  private async loadSmall(isWorthBuilding: boolean): Promise<void> {
    const { pool, tableCache } = this;
    const extent =
      isWorthBuilding || this.smallTables("full").every(([, recipe]) => tableCache.has(recipe))
        ? "full"
        : "shallow";
    if (this.extent === null) pool.shared.putMoveTables(tableCache.context.cache);
    for (const [descriptor, recipe] of this.smallTables(extent))
      await loadPruningTable(pool.shared, tableCache, descriptor, recipe);
    this.extent = extent;
  }
}
