// Preloaded into a measured process: tells the parent its peak resident memory, in bytes.
import { writeSync } from "node:fs";

process.on("exit", () => writeSync(3, String(1024 * process.resourceUsage().maxRSS)));
