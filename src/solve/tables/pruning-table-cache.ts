import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { digest, type Space, type SpaceSpec } from "../../../enumerators/index.js";
import { DamageError, StorageError } from "../../base/errors.js";
import { crc32, InputFile, localFileSystem, OutputFile } from "../../base/files/index.js";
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

/**
 * A pruning table is a space that the engine has enumerated to some depth, flattened into an array with two
 * or four bits for each index. A recipe says which space, and how deep.
 */
export interface TableRecipe<Addressing> extends Flattening {
  readonly spec: SpaceSpec;
  /** A table that is read by the space's own index is valid only for the space with this fingerprint. */
  readonly fingerprint?: string;
  /** A table of a space with no name of its own has a `name` for its files, and a `description` for people. */
  readonly title?: { readonly name: string; readonly description: string };
  /** Returns what a reader needs to find a position's entry. That is cached with the table. */
  addressingOf(space: Space, depth: number): Addressing;
}

export interface PruningTable<Addressing> {
  readonly addressing: Addressing;
  readonly blockBytes: number;
  /** Each block has a checksum. */
  readonly checksums: Uint32Array;
  /** The file of the blocks is already open, so another process may remove it from the cache meanwhile. */
  readonly file: InputFile;
}

/** The cache stores this record, with the names of its fields. `guide` is the table's addressing. */
interface CachedTable<Addressing> extends Omit<PruningTable<Addressing>, "addressing" | "file"> {
  readonly guide: Addressing;
}

/** A destination says where each block is to be read to, and may then rearrange it. */
export interface BlockDestination {
  bytesFor(block: number): Uint8Array;
  afterReading?(block: number): void;
}

/** The event loop gets a turn after this many bytes, so that signals are noticed. */
const BYTES_PER_TURN = 2 ** 24;

/**
 * Returns the recipe for the exact table of a space whose diameter is at most 15. It is read by the space's
 * own index.
 */
export function wholeRecipe<Addressing>(
  space: Space,
  addressingOf: (space: Space) => Addressing,
): TableRecipe<Addressing> {
  return {
    spec: space.spec,
    fingerprint: space.fingerprint,
    bits: 4,
    firstDepth: 0,
    lastDepth: 14,
    addressingOf,
  };
}

function nameOf({ spec, lastDepth, title }: TableRecipe<unknown>): string {
  return title?.name ?? `${spec.name.replace(/\W/g, "-")}-${spec.metric}-${lastDepth}`;
}

function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

function keyOf({ spec, bits, firstDepth, fingerprint }: TableRecipe<unknown>): string {
  return digest([TABLE_REVISION, spec, bits, firstDepth, fingerprint ?? null]);
}

/**
 * This class builds and caches pruning tables. Each is a `.table` with its addressing and checksums, and a
 * `.data` with its blocks.
 */
export class PruningTableCache {
  private cache: TableCache;
  private unyieldedBytes = 0;
  private readonly openFiles = new Set<InputFile>();

  constructor(
    readonly context: JobContext,
    /** The engine keeps to these limits while it builds a table. */
    private readonly builderLimits: Limits,
  ) {
    this.cache = context.cache;
  }

  openSpace(spec: SpaceSpec): Space {
    return new SpaceLoader(this.context.environment, this.context.cache).open(spec);
  }

  /** Returns a context for the engine, which keeps to the builder's limits and reports only its progress. */
  builder(signal = this.context.signal): JobContext {
    const { environment, module, emit } = this.context;
    return new JobContext({
      ...{ environment, module, signal },
      limits: this.builderLimits,
      emit: (event) => event.type === "progress" && emit(event),
    });
  }

  has(recipe: TableRecipe<unknown> | string): boolean {
    try {
      const name = typeof recipe === "string" ? recipe : nameOf(recipe);
      return localFileSystem.stat(this.cache.folder.pathOf(name, "data")) !== null;
    } catch {
      return false;
    }
  }

  /** Returns all of a table but its blocks. It builds the table unless the cache has it. */
  async obtain<Addressing>(recipe: TableRecipe<Addressing>): Promise<PruningTable<Addressing>> {
    const cached = this.cache.find<CachedTable<Addressing>>(nameOf(recipe), keyOf(recipe));
    if (!cached) return this.build(recipe);
    const { guide, ...blocks } = cached;
    try {
      return { addressing: guide, ...blocks, file: this.open(this.dataPath(recipe)) };
    } catch (error) {
      return this.rebuild(recipe, error);
    }
  }

  /**
   * Reads the blocks of a table that `obtain` has given. Every build gives the same bytes, so a damaged table
   * is built anew and read again.
   */
  async read(
    recipe: TableRecipe<unknown>,
    table: PruningTable<unknown>,
    destination: BlockDestination,
  ): Promise<void> {
    try {
      await this.readBlocks(table, destination);
    } catch (error) {
      await this.readBlocks(await this.rebuild(recipe, error), destination);
    }
  }

  /**
   * If the cache could not be written to, tables were built in a temporary folder. This removes that folder.
   */
  close(): void {
    for (const file of this.openFiles) this.release(file);
    if (this.cache !== this.context.cache) rmSync(this.cache.directory, { recursive: true, force: true });
  }

  private dataPath(recipe: TableRecipe<unknown>): string {
    return this.cache.folder.pathOf(nameOf(recipe), "data");
  }

  private open(path: string): InputFile {
    const file = new InputFile(localFileSystem, path);
    this.openFiles.add(file);
    return file;
  }

  private release(file: InputFile): void {
    if (this.openFiles.delete(file)) file.close();
  }

  /** Builds a table again if the error is a fault of its file, and otherwise throws that error. */
  private rebuild<Addressing>(
    recipe: TableRecipe<Addressing>,
    error: unknown,
  ): Promise<PruningTable<Addressing>> {
    if (!(error instanceof DamageError || error instanceof StorageError)) throw error;
    const cause = error instanceof DamageError ? `is damaged: ${error.problem}` : "cannot be read";
    this.context.note(`The cached table ${this.dataPath(recipe)} ${cause}. Rebuilding it.`);
    return this.build(recipe);
  }

  private async pause(bytes: number): Promise<void> {
    this.unyieldedBytes += bytes;
    if (this.unyieldedBytes < BYTES_PER_TURN) return;
    this.unyieldedBytes = 0;
    await this.context.pause();
  }

  private async readBlocks(
    { blockBytes, checksums, file }: PruningTable<unknown>,
    destination: BlockDestination,
  ): Promise<void> {
    try {
      for (const [block, checksum] of checksums.entries()) {
        // `close` comes after the signal, and may have closed the file during a pause.
        this.context.signal?.throwIfAborted();
        const bytes = destination.bytesFor(block);
        file.read(bytes, block * blockBytes);
        if (crc32(bytes) !== checksum) throw new DamageError(file.path, `block ${block} fails its checksum`);
        destination.afterReading?.(block);
        await this.pause(blockBytes);
      }
    } finally {
      this.release(file);
    }
  }

  /** Makes a folder for work in progress, which the caller must remove. */
  newDraft(name: string): string {
    try {
      const draft = this.cache.folder.newDraft(name);
      localFileSystem.makeDirectory(draft);
      return draft;
    } catch (error) {
      if (this.cache !== this.context.cache) throw error;
      this.context.note(`Tables cannot be cached in ${this.cache.directory}; set SCHREIER_CACHE.`);
      this.cache = new TableCache(undefined, mkdtempSync(join(tmpdir(), "schreier-")));
      return this.newDraft(name);
    }
  }

  private async build<Addressing>(recipe: TableRecipe<Addressing>): Promise<PruningTable<Addressing>> {
    const { context } = this;
    const { spec, lastDepth, bits, title } = recipe;
    context.note(
      `Building the ${title?.description ?? `table of ${spec.name} (${spec.metric}) through depth ${lastDepth}`}.`,
    );
    const draft = this.newDraft(nameOf(recipe));
    const file = new OutputFile(localFileSystem, join(draft, "data"));
    try {
      const builder = this.builder();
      const depth = Number.isFinite(lastDepth) ? lastDepth : undefined;
      const setup = await setUpSearch(builder, spec, join(draft, "run"), { depth, sieve: false });
      const { space, directory } = setup;
      const manifest = await runSearch(builder, setup, { readsLastLevel: true });
      const checksums: number[] = [];
      for (const block of flattenLevels(space, directory, manifest, recipe)) {
        checksums.push(crc32(block));
        file.append(block);
        await this.pause(block.length);
      }
      file.close();
      const addressing = recipe.addressingOf(space, manifest.levels.length - 1);
      const blocks = {
        blockBytes: flatBlockBytes(space.layout, bits),
        checksums: Uint32Array.from(checksums),
      };
      const table = { addressing, ...blocks, file: this.open(file.path) };
      const cached: CachedTable<Addressing> = { guide: addressing, ...blocks };
      this.cache.keepWithData(
        nameOf(recipe),
        keyOf(recipe),
        cached,
        file.path,
        title && capitalized(title.description),
      );
      return table;
    } finally {
      file.close();
      rmSync(draft, { recursive: true, force: true });
    }
  }
}
