import { rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { DamageError } from "./errors.js";
import {
  type FileSystem,
  InputFile,
  localFileSystem,
  readWholeFile,
  seal,
  uniqueTag,
  unseal,
  writeWholeFile,
} from "./files/index.js";

const FORMAT = "schreier-table";
const VERSION = 1;
const DRAFT = /\.table\.[0-9a-f]+\.draft$/;
/** A pruning table keeps its blocks in a file with such a name. */
const DATA = /-[hq]tm-\d+\.data$/;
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
 * The cache keeps tables that are slow to build from one process to the next. It is only ever a shortcut:
 * whatever is wrong with it costs a note and a rebuild, and never the result.
 */
export class TableCache {
  constructor(
    private readonly note: (message: string) => void = () => {},
    readonly directory: string = defaultCacheDirectory(),
    private readonly fileSystem: FileSystem = localFileSystem,
  ) {}

  /** `recipe` names everything that the table depends on. A table made by another recipe is stale. */
  load<Table>(name: string, recipe: string, build: () => Table): Table {
    const cached = this.find<Table>(name, recipe);
    if (cached !== undefined) return cached;
    const table = build();
    this.keep(name, recipe, table);
    return table;
  }

  find<Table>(name: string, recipe: string): Table | undefined {
    const path = join(this.directory, `${name}.table`);
    try {
      if (!this.fileSystem.stat(path)) return undefined;
      const sealed = unseal(FORMAT, readWholeFile(this.fileSystem, path), path);
      const content =
        sealed.version === VERSION ? (sealed.content() as { recipe: string; table: Table }) : null;
      if (content?.recipe === recipe) return content.table;
      this.note(`The cached table ${path} is stale. Rebuilding it.`);
    } catch (error) {
      const cause = error instanceof DamageError ? `is damaged: ${error.problem}` : "cannot be read";
      this.note(`The cached table ${path} ${cause}. Rebuilding it.`);
    }
    return undefined;
  }

  /** Each builder renames its own draft into place, so two at once both leave a whole table. */
  keep(name: string, recipe: string, table: unknown): void {
    const { fileSystem, directory } = this;
    try {
      const draft = this.newDraft(name);
      try {
        writeWholeFile(fileSystem, draft, seal(FORMAT, VERSION, { recipe, table }));
        fileSystem.rename(draft, join(directory, `${name}.table`));
      } finally {
        fileSystem.remove(draft);
      }
    } catch (error) {
      this.note(`Tables cannot be cached in ${directory}; set SCHREIER_CACHE. ${(error as Error).message}`);
    }
  }

  /**
   * Returns a path for a file or a folder of this process's own. If it is left behind, a later process
   * removes it.
   */
  newDraft(name: string): string {
    this.fileSystem.makeDirectory(this.directory);
    this.removeAbandonedDrafts();
    return join(this.directory, `${name}.table.${uniqueTag()}.draft`);
  }

  /** Lists the cache's own files, by table. Whatever else lies in the folder is never listed or removed. */
  entries(): { name: string; bytes: number; paths: string[] }[] {
    const { fileSystem, directory } = this;
    const tables = new Map<string, { name: string; bytes: number; paths: string[] }>();
    for (const file of fileSystem.stat(directory)?.isDirectory ? fileSystem.list(directory).sort() : []) {
      const path = join(directory, file);
      const facts = fileSystem.stat(path);
      const isTable = file.endsWith(".table") && facts?.isDirectory === false && this.isSealed(path);
      if (!facts || !(isTable || DATA.test(file) || DRAFT.test(file))) continue;
      const name = file.replace(/\.(data|table.*)$/, "");
      const { bytes = 0, paths = [] } = tables.get(name) ?? {};
      tables.set(name, { name, bytes: bytes + facts.bytes, paths: [...paths, path] });
    }
    return [...tables.values()];
  }

  private isSealed(path: string): boolean {
    const file = new InputFile(this.fileSystem, path);
    const head = Buffer.alloc(64);
    try {
      file.readUpTo(head, 0);
    } finally {
      file.close();
    }
    return head.includes(FORMAT);
  }

  private removeAbandonedDrafts(): void {
    for (const name of this.fileSystem.list(this.directory)) {
      if (!DRAFT.test(name)) continue;
      const path = join(this.directory, name);
      const facts = this.fileSystem.stat(path);
      if (!facts || Date.now() - facts.modifiedMs <= ABANDONED_MS) continue;
      if (facts.isDirectory) rmSync(path, { recursive: true, force: true });
      else this.fileSystem.remove(path);
    }
  }
}
