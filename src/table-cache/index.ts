import { homedir } from "node:os";
import { join } from "node:path";
import {
  type FileSystem,
  localFileSystem,
  readWholeFile,
  seal,
  uniqueTag,
  unseal,
  writeWholeFile,
} from "../../buckets/index.js";
import { DamageError } from "../errors/index.js";

const FORMAT = "schreier-table";
const VERSION = 1;
/** A draft this old belongs to a process that died while writing it. */
const ABANDONED_MS = 3_600_000;

export function defaultCacheDirectory(): string {
  const { SCHREIER_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (SCHREIER_CACHE) return SCHREIER_CACHE;
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches", "schreier");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "schreier", "Cache");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "schreier");
}

/**
 * Tables that are slow to build, kept between processes. The cache is only ever a shortcut:
 * whatever is wrong with it costs a note and a rebuild, never the result.
 */
export class TableCache {
  constructor(
    private readonly note: (message: string) => void = () => {},
    readonly directory: string = defaultCacheDirectory(),
    private readonly fileSystem: FileSystem = localFileSystem,
  ) {}

  /** `recipe` names everything that the table depends on. A table made by another recipe is stale. */
  load<Table>(name: string, recipe: string, build: () => Table): Table {
    const path = join(this.directory, `${name}.table`);
    const cached = this.read(path, recipe);
    if (cached !== undefined) return cached as Table;
    const table = build();
    this.write(path, seal(FORMAT, VERSION, { recipe, table }));
    return table;
  }

  private read(path: string, recipe: string): unknown {
    try {
      if (!this.fileSystem.stat(path)) return undefined;
      const sealed = unseal(FORMAT, readWholeFile(this.fileSystem, path), path);
      const content =
        sealed.version === VERSION ? (sealed.content() as { recipe: string; table: unknown }) : null;
      if (content?.recipe === recipe) return content.table;
      this.note(`The cached table ${path} is stale. Rebuilding it.`);
    } catch (error) {
      const cause = error instanceof DamageError ? `is damaged: ${error.problem}` : "cannot be read";
      this.note(`The cached table ${path} ${cause}. Rebuilding it.`);
    }
    return undefined;
  }

  /** Each builder renames its own draft into place, so two at once both leave a whole table. */
  private write(path: string, bytes: Uint8Array): void {
    const { fileSystem, directory } = this;
    const draft = `${path}.${uniqueTag()}.draft`;
    try {
      fileSystem.makeDirectory(directory);
      this.removeAbandonedDrafts();
      try {
        writeWholeFile(fileSystem, draft, bytes);
        fileSystem.rename(draft, path);
      } finally {
        fileSystem.remove(draft);
      }
    } catch (error) {
      this.note(`Tables cannot be cached in ${directory}; set SCHREIER_CACHE. ${(error as Error).message}`);
    }
  }

  private removeAbandonedDrafts(): void {
    for (const name of this.fileSystem.list(this.directory)) {
      if (!/\.table\.[0-9a-f]+\.draft$/.test(name)) continue;
      const path = join(this.directory, name);
      const facts = this.fileSystem.stat(path);
      if (facts && Date.now() - facts.modifiedMs > ABANDONED_MS) this.fileSystem.remove(path);
    }
  }
}
