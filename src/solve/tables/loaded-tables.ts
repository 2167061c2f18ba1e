import type { Address } from "../../base/workspace.js";
import type { SolverPool } from "../solver-pool.js";
import {
  cosetRecipe,
  install,
  layeredRecipe,
  type Reach,
  subgroupRecipe,
  wholeSubgroupRecipe,
} from "./coset-tables.js";
import type { SymmetryGuide } from "./guide.js";
import type { PruningTableCache, TableRecipe } from "./pruning-table-cache.js";

/** The seconds of searching that pay for building the full small tables, or the large one, or for reading that. */
export const WORTH_FULL_TABLES = 3;
const WORTH_BUILDING_LARGE = 30;
const WORTH_BUILDING_WHOLE = 10;
const WORTH_READING_LARGE = 0.5;

/** The tables of cosets that are in memory. Each is brought in once the job is large enough to pay for it. */
export class LoadedTables {
  /** Seconds of all the threads together. */
  spent = 0;
  private reach: Reach | null = null;
  private hasLarge = false;
  private hasWhole = false;

  constructor(
    private readonly pool: SolverPool,
    private readonly tableCache: PruningTableCache,
    private readonly wanted: { readonly subgroup: boolean; readonly largeFolds: number | null },
  ) {}

  get isFull(): boolean {
    return this.reach === "full";
  }

  /** Returns the guide to the best table, given that a search of so many seconds comes next. */
  async prepare(seconds: number): Promise<Address> {
    const { pool, tableCache } = this;
    const { layout } = pool.shared;
    const work = this.spent + seconds;
    const needsSmall = (): boolean => this.reach === null || (!this.isFull && work >= WORTH_FULL_TABLES);
    if (needsSmall()) await pool.refit(needsSmall, () => this.loadSmall(work >= WORTH_FULL_TABLES));
    const { largeFolds } = this.wanted;
    if (largeFolds !== null && seconds > 0 && work >= WORTH_READING_LARGE && !this.hasLarge) {
      const recipe = layeredRecipe(pool.settings.metric);
      await pool.refit(
        () => !this.hasLarge && (work >= WORTH_BUILDING_LARGE || tableCache.has(recipe)),
        async () => {
          await install(
            pool.shared,
            tableCache,
            layout.LAYERED_COSETS,
            recipe,
            await tableCache.obtain(recipe),
            largeFolds,
          );
          this.hasLarge = true;
        },
      );
    }
    return this.hasLarge ? layout.LAYERED_COSETS : layout.COSETS;
  }

  /** Brings in the table of the whole subgroup, once the job has paid for it. The shared memory must have room. */
  async prepareWholeSubgroup(): Promise<void> {
    const { pool, tableCache } = this;
    const recipe = wholeSubgroupRecipe();
    await pool.refit(
      () => this.isFull && !this.hasWhole && (this.spent >= WORTH_BUILDING_WHOLE || tableCache.has(recipe)),
      async () => {
        await install(
          pool.shared,
          tableCache,
          pool.shared.layout.SUBGROUP,
          recipe,
          await tableCache.obtain(recipe),
        );
        this.hasWhole = true;
      },
    );
  }

  private smallTables(reach: Reach): [Address, TableRecipe<SymmetryGuide>][] {
    const { shared, settings } = this.pool;
    const cosets: [Address, TableRecipe<SymmetryGuide>] = [
      shared.layout.COSETS,
      cosetRecipe(settings.metric, reach),
    ];
    return this.wanted.subgroup ? [cosets, [shared.layout.SUBGROUP, subgroupRecipe(reach)]] : [cosets];
  }

  private async loadSmall(isWorthBuilding: boolean): Promise<void> {
    const { pool, tableCache } = this;
    const reach =
      isWorthBuilding || this.smallTables("full").every(([, recipe]) => tableCache.has(recipe))
        ? "full"
        : "short";
    if (this.reach === null) pool.shared.putMoveTables(tableCache.context.cache);
    for (const [address, recipe] of this.smallTables(reach))
      await install(pool.shared, tableCache, address, recipe, await tableCache.obtain(recipe));
    this.reach = reach;
  }
}
