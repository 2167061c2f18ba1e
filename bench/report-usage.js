// Preloaded into a measured process: tells the parent its peak resident memory, in bytes.
import { existsSync, readFileSync, writeSync } from "node:fs";

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts from the size of the parent, whereas the peak in /proc starts anew with each program. */
function peakKiB() {
  const peak = existsSync(STATUS) && /^VmHWM:\s*(\d+) kB/m.exec(readFileSync(STATUS, "utf8"));
  return peak ? Number(peak[1]) : process.resourceUsage().maxRSS;
}

process.on("exit", () => writeSync(3, String(1024 * peakKiB())));
