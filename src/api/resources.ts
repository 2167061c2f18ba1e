import { LEAST_DISK_BYTES } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { clamp } from "../base/arithmetic.js";
import { InputError } from "../base/errors.js";
import { formatSize, KiB, MiB } from "../base/units.js";
import { fixedWorkspaceBytes, leastScratchBytes, type Machine } from "../engine/index.js";
import { machineCores, machineMemory } from "./machine.js";
import { bytesOf, type ResourceOptions } from "./options.js";

// What the runtime holds beside the workspaces, with a margin over the peaks in docs/performance.md.
const COORDINATOR_BYTES = 144 * MiB;
const COORDINATOR_BYTES_PER_BUCKET = 2 * KiB;
const THREAD_BYTES = 64 * MiB;

/** Only the sieve gains from more, and it takes that as spare memory. What is left serves the page cache. */
const MAX_SCRATCH_BYTES = 1024 * MiB;
const DEFAULT_MEMORY_SHARE = 0.75;
const PAGE_CACHE_SHARE = 0.85;

export interface Resources extends Machine {
  readonly workers: number;
  readonly memoryLimit: number;
  /** The resident memory before any scratch is used. */
  readonly baseBytes: number;
  readonly diskCap: number | undefined;
}

export function memoryLimitOf(options: ResourceOptions, memory: number = machineMemory()): number {
  return Math.floor(Math.min(bytesOf(options.memory) ?? DEFAULT_MEMORY_SHARE * memory, memory));
}

export function diskCapOf(options: ResourceOptions): number | undefined {
  const diskCap = bytesOf(options.disk);
  if (diskCap !== undefined && diskCap < LEAST_DISK_BYTES) {
    throw new InputError(
      `--disk ${formatSize(diskCap)} cannot hold a run. The least that can is --disk ${formatSize(LEAST_DISK_BYTES)}; ` +
        '"schreier plan" says what each depth needs.',
    );
  }
  return diskCap;
}

/** Shares out the memory, and refuses a budget that no search could keep. */
export function allocateResources(
  space: Space,
  options: ResourceOptions,
  memory: number = machineMemory(),
): Resources {
  const diskCap = diskCapOf(options);
  const cap = bytesOf(options.memory);
  const memoryLimit = memoryLimitOf(options, memory);
  const shared = COORDINATOR_BYTES + COORDINATOR_BYTES_PER_BUCKET * space.layout.bucketCount;
  const fixedEach = THREAD_BYTES + fixedWorkspaceBytes(space);
  const leastEach = fixedEach + leastScratchBytes(space);
  const cores = machineCores();
  const workers = options.workers ?? clamp(Math.floor((memoryLimit - shared) / leastEach), 1, cores);
  const least = shared + workers * leastEach;
  if (memoryLimit < least) {
    const given =
      cap === memoryLimit ? `--memory ${formatSize(cap)}` : `This machine's memory, ${formatSize(memory)},`;
    throw new InputError(
      `${given} is too little for ${workers} ${workers === 1 ? "worker" : "workers"} on ${space.spec.name}. ` +
        `The least that works is --memory ${formatSize(least, Math.ceil)}.`,
    );
  }

  const baseBytes = shared + workers * fixedEach;
  const freeEach = Math.floor((memoryLimit - baseBytes) / workers);
  const scratchBytes = Math.min(MAX_SCRATCH_BYTES, freeEach);
  return {
    workers,
    cores: Math.min(workers, cores),
    memoryLimit,
    baseBytes,
    scratchBytes,
    spareBytes: freeEach - scratchBytes,
    pageCacheBytes: Math.max(0, PAGE_CACHE_SHARE * memory - baseBytes),
    diskCap,
  };
}
