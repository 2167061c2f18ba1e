import { rmSync } from "node:fs";
import { sum } from "../base/arithmetic.js";
import { InputError } from "../base/errors.js";
import { explainSystemError } from "../base/files/index.js";
import { TableCache } from "../base/table-cache.js";
import { suggestionFor } from "../base/text.js";

export interface CachedTable {
  readonly name: string;
  readonly bytes: number;
}

export interface Cache {
  readonly directory: string;
  readonly bytes: number;
  readonly tables: readonly CachedTable[];
}

type Entries = ReturnType<TableCache["entries"]>;

function summarize(select: (entries: Entries) => Entries): Cache {
  const cache = new TableCache();
  try {
    const tables = select(cache.entries()).map(({ name, bytes }) => ({ name, bytes }));
    return { directory: cache.directory, bytes: sum(tables, ({ bytes }) => bytes), tables };
  } catch (error) {
    throw explainSystemError(error);
  }
}

export function listCache(): Cache {
  return summarize((entries) => entries);
}

/** Removes the named tables, or all of them, and returns what it removed. */
export function clearCache(names: readonly string[] = []): Cache {
  return summarize((entries) => {
    const known = entries.map(({ name }) => name);
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new InputError(`No cached table is named "${unknown}".${suggestionFor(unknown, known)}`);
    const chosen = entries.filter(({ name }) => names.length === 0 || names.includes(name));
    for (const path of chosen.flatMap(({ paths }) => paths)) rmSync(path, { recursive: true, force: true });
    return chosen;
  });
}
