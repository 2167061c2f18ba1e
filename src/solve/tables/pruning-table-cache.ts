import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { digest, type Space, type SpaceSpec } from "../../../enumerators/index.js";
import { DamageError, StorageError } from "../../base/errors.js";
import { InputFile, localFileSystem, OutputFile } from "../../base/files/index.js";
import { TableCache } from "../../base/table-cache.js";
import {
  type Flattening,
  flatBlockBytes,
  flattenLevels,
  runSearch,
  SpaceLoader,
  setUpSearch,
} from "../../engine/index.js";
import { JobContext, type Limits } from "../../jobs/index.js";
import { TABLE_REVISION } from "../solver-memory.js";

/** A pruning table is a space, enumerated to some depth and flattened. */
export interface TableRecipe<Guide> extends Flattening {
  readonly spec: SpaceSpec;
  /** For a table that is read through its space: the fingerprint. */
  readonly fingerprint?: string;
  /** What a reader needs to find its way in the table. */
  guideTo(space: Space): Guide;
}

export interface PruningTable<Guide> {
  readonly guide: Guide;
  readonly blockBytes: number;
  /** One for each block. */
  readonly checksums: Uint32Array;
}

/** Says where a block is to be read to. `done` may then rearrange it. */
export interface Destination {
  room(block: number): Uint8Array;
  done?(block: number): void;
}

/** Between turns of the event loop, so that signals are noticed. */
const BYTES_PER_TURN = 2 ** 24;

/** All of a space whose diameter is at most 15, as its own index finds it. */
export function wholeRecipe<Guide>(space: Space, guideTo: (space: Space) => Guide): TableRecipe<Guide> {
  return { spec: space.spec, fingerprint: space.fingerprint, bits: 4, firstDepth: 0, lastDepth: 14, guideTo };
}

function nameOf({ spec, lastDepth }: TableRecipe<unknown>): string {
  return `${spec.name.replace(/\W/g, "-")}-${spec.metric}-${lastDepth}`;
}

function keyOf({ spec, bits, firstDepth, fingerprint }: TableRecipe<unknown>): string {
  return digest([TABLE_REVISION, spec, bits, firstDepth, fingerprint ?? null]);
}

/** The cached pruning tables. Each is a `.table` with its guide and checksums, and a `.data` with its blocks. */
export class PruningTableCache {
  private cache: TableCache;
  private unyieldedBytes = 0;

  constructor(
    readonly context: JobContext,
    /** What the engine may use while it builds a table. */
    private readonly builderLimits: Limits,
  ) {
    this.cache = context.cache;
  }

  openSpace(spec: SpaceSpec): Space {
    return new SpaceLoader(this.context.environment, this.context.cache).open(spec);
  }

  has(recipe: TableRecipe<unknown>): boolean {
    try {
      return localFileSystem.stat(this.dataPath(recipe)) !== null;
    } catch {
      return false;
    }
  }

  /** Builds the table unless it is there. */
  async obtain<Guide>(recipe: TableRecipe<Guide>): Promise<PruningTable<Guide>> {
    return this.cache.find<PruningTable<Guide>>(nameOf(recipe), keyOf(recipe)) ?? (await this.build(recipe));
  }

  /** Reads the blocks of a table that `obtain` has given. A build gives the same bytes each time, so a damaged one is read again. */
  async read(
    recipe: TableRecipe<unknown>,
    table: PruningTable<unknown>,
    destination: Destination,
  ): Promise<void> {
    try {
      await this.readBlocks(recipe, table, destination);
    } catch (error) {
      if (!(error instanceof DamageError || error instanceof StorageError)) throw error;
      const cause = error instanceof DamageError ? `is damaged: ${error.problem}` : "cannot be read";
      this.context.note(`The cached table ${this.dataPath(recipe)} ${cause}. Rebuilding it.`);
      await this.readBlocks(recipe, await this.build(recipe), destination);
    }
  }

  /** Removes the tables that the cache had no place for. */
  close(): void {
    if (this.cache !== this.context.cache) rmSync(this.cache.directory, { recursive: true, force: true });
  }

  private dataPath(recipe: TableRecipe<unknown>): string {
    return join(this.cache.directory, `${nameOf(recipe)}.data`);
  }

  private async pause(bytes: number): Promise<void> {
    this.unyieldedBytes += bytes;
    if (this.unyieldedBytes < BYTES_PER_TURN) return;
    this.unyieldedBytes = 0;
    await this.context.pause();
  }

  private async readBlocks(
    recipe: TableRecipe<unknown>,
    { blockBytes, checksums }: PruningTable<unknown>,
    destination: Destination,
  ): Promise<void> {
    const file = new InputFile(localFileSystem, this.dataPath(recipe));
    try {
      for (const [block, checksum] of checksums.entries()) {
        const bytes = destination.room(block);
        file.read(bytes, block * blockBytes);
        if (crc32(bytes) !== checksum) throw new DamageError(file.path, `block ${block} fails its checksum`);
        destination.done?.(block);
        await this.pause(blockBytes);
      }
    } finally {
      file.close();
    }
  }

  private newDraft(name: string): string {
    try {
      const draft = this.cache.newDraft(name);
      localFileSystem.makeDirectory(draft);
      return draft;
    } catch (error) {
      if (this.cache !== this.context.cache) throw error;
      this.context.note(`Tables cannot be cached in ${this.cache.directory}; set SCHREIER_CACHE.`);
      this.cache = new TableCache(undefined, mkdtempSync(join(tmpdir(), "schreier-")));
      return this.newDraft(name);
    }
  }

  private async build<Guide>(recipe: TableRecipe<Guide>): Promise<PruningTable<Guide>> {
    const { context } = this;
    const { spec, lastDepth, bits } = recipe;
    context.note(`Building the table of ${spec.name} (${spec.metric}) through depth ${lastDepth}.`);
    const draft = this.newDraft(nameOf(recipe));
    const file = new OutputFile(localFileSystem, join(draft, "data"));
    try {
      const builder = new JobContext({
        environment: context.environment,
        limits: this.builderLimits,
        signal: context.signal,
        emit: (event) => event.type === "progress" && context.emit(event),
      });
      const setup = await setUpSearch(builder, spec, join(draft, "run"), { depth: lastDepth });
      const { space, directory } = setup;
      const manifest = await runSearch(builder, setup);
      const checksums: number[] = [];
      for (const block of flattenLevels(space, directory, manifest, recipe)) {
        checksums.push(crc32(block));
        file.append(block);
        await this.pause(block.length);
      }
      file.close();
      const table = {
        guide: recipe.guideTo(space),
        blockBytes: flatBlockBytes(space.layout, bits),
        checksums: Uint32Array.from(checksums),
      };
      localFileSystem.rename(file.path, this.dataPath(recipe));
      this.cache.keep(nameOf(recipe), keyOf(recipe), table);
      return table;
    } finally {
      file.close();
      rmSync(draft, { recursive: true, force: true });
    }
  }
}
