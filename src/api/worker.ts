import { realpathSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { InputError } from "../base/errors.js";
import { explainSystemError, localFileSystem } from "../base/files/index.js";
import { outcomeOf } from "../engine/index.js";
import type { Announcement, Station } from "../jobs/cluster/index.js";
import { readAddress } from "../jobs/index.js";
import { Call } from "./environment.js";
import { FAMILIES } from "./families.js";
import { type CallOptions, type ResourceOptions, texts } from "./options.js";

export interface WorkerOptions extends CallOptions, Omit<ResourceOptions, "disk"> {
  /** A URL, or true for the one in SCHREIER_REDIS_URL. */
  readonly redis?: string | true;
  /** The runs that it may work on, or folders that hold them. By default the current directory. */
  readonly run?: string | readonly string[];
}

function isWithin(root: string, path: string): boolean {
  return relative(realpathSync(root), realpathSync(path)).split(sep)[0] !== "..";
}

/** The run is one of the roots, or lies below one by the last parts of the coordinator's path. */
function findRun(roots: readonly string[], { run, lock }: Announcement, folder: string): string {
  const parts = run.split(/[\\/]/).filter((part) => !["", ".", ".."].includes(part));
  for (const root of roots) {
    for (let first = parts.length; first >= 0; first--) {
      const path = join(root, ...parts.slice(first));
      try {
        if (
          isWithin(root, join(path, folder, "checkpoints", lock)) &&
          isWithin(root, join(path, folder, "buckets"))
        )
          return path;
      } catch {
        // It is not there.
      }
    }
  }
  throw new InputError(
    `It cannot see the run directory ${run} in ${roots.join(" or ")}. Give it --run with the path that the run has on its host.`,
  );
}

function openStation(
  call: Call,
  options: WorkerOptions,
  roots: readonly string[],
  announcement: Announcement,
): Station {
  if (!Object.hasOwn(FAMILIES, announcement.family)) throw new InputError("The run is of an unknown kind.");
  const { folder = "", schemas, open } = FAMILIES[announcement.family as keyof typeof FAMILIES];
  const run = findRun(roots, announcement, folder);
  const { runner, threads, close } = open(call, options, run);
  return {
    run,
    threads,
    schemas,
    // A search's tasks are short, and one more hides the time that a file takes to reach the disk.
    concurrency: runner.workers + Number(announcement.family === "search"),
    isCurrent() {
      try {
        return localFileSystem.stat(join(run, folder, "checkpoints", announcement.lock)) !== null;
      } catch {
        return false;
      }
    },
    async execute(order, signal) {
      const outcome = await runner.run(order, signal);
      const { output, secondOutput } = order.task as Record<string, { file: string } | undefined>;
      if (!output || "error" in outcome) return outcome;
      const paths = [output, secondOutput ?? []].flat().map(({ file }) => join(run, folder, "buckets", file));
      // The coordinator's own sync cannot reach what this host has cached.
      return outcomeOf(async () => {
        for (const path of paths) if (localFileSystem.stat(path)) await localFileSystem.syncFile(path);
        return outcome.result;
      });
    },
    close,
  };
}

/** Does the tasks of any run that is started with the same Redis. It ends only by its signal. */
export function worker(options: WorkerOptions = {}): Promise<never> {
  const { signal = new AbortController().signal } = options;
  const work = async (call: Call): Promise<never> => {
    const address = readAddress(options.redis ?? true);
    const roots = [options.run ?? "."].flat().map((root) => resolve(root));
    const note = (message: string): void => call.note(message);
    const { ClusterMember, connect, ownVersion } = await import("../jobs/cluster/index.js");
    const redis = await connect(address, note);
    note(`Worker of version ${ownVersion()} at ${address.label}, for runs in ${roots.join(" and ")}.`);
    const open = (announcement: Announcement): Station => {
      try {
        return openStation(call, options, roots, announcement);
      } catch (error) {
        throw explainSystemError(error);
      }
    };
    await new ClusterMember(redis, open, note, signal).work().finally(() => redis.disconnect());
    throw signal.reason;
  };
  return Call.run(options, work, { run: texts });
}
