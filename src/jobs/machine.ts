import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";

function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** Returns the memory of the machine, or of the container if that is less. */
export function machineMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

/** Returns the cores of the machine, or a container's share of them, which Node 20 does not look at. */
export function machineCores(): number {
  const legacy = ["quota", "period"].map((name) => readIfThere(`/sys/fs/cgroup/cpu/cpu.cfs_${name}_us`));
  const [quota, period] = (readIfThere("/sys/fs/cgroup/cpu.max") || legacy.join(" ")).split(" ").map(Number);
  return Math.min(availableParallelism(), quota > 0 ? Math.ceil(quota / period) : Number.POSITIVE_INFINITY);
}
