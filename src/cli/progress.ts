import { formatCount, formatDuration } from "../base/units.js";
import type { LevelEvent, ProgressEvent, SearchEvent, WorkersEvent } from "../index.js";

const IS_LIVE = process.stderr.isTTY && process.env.TERM !== "dumb";
// Loading log-update takes longer than a small search, so only a terminal gets it.
const logUpdate = IS_LIVE ? await import("log-update") : null;

const BAR_WIDTH = 20;
const BAR_INTERVAL_MS = 100;
const LINE_INTERVAL_MS = 10_000;

function describeProgress(
  { depth, activity, fraction, productsPerSecond, secondsLeft }: ProgressEvent,
  withBar: boolean,
): string {
  const filled = Math.round(fraction * BAR_WIDTH);
  return [
    // Work that has no levels reports depth 0, and a check of a run goes through all of them.
    depth === 0 || activity === "verify" ? activity : `depth ${depth} ${activity}`,
    ...(withBar ? [`[${"#".repeat(filled)}${"-".repeat(BAR_WIDTH - filled)}]`] : []),
    `${(100 * fraction).toFixed(1)}%`,
    ...(productsPerSecond === null
      ? []
      : [`${formatCount(Math.round(productsPerSecond / 1e6))} M products/s`]),
    `${formatDuration(secondsLeft)} left`,
  ].join("  ");
}

function describeLevel({ depth, count, method, seconds }: LevelEvent): string {
  return `depth ${depth}: ${formatCount(count)} by ${method} in ${formatDuration(seconds)}`;
}

const NAMES_SHOWN = 4;

function describeWorkers({ names, threads }: WorkersEvent): string {
  if (names.length === 0)
    return 'There are no workers. Waiting for "schreier worker --redis URL" on a host that mounts the run.';
  const shown = [...names.slice(0, NAMES_SHOWN), ...(names.length > NAMES_SHOWN ? ["..."] : [])];
  return `workers: ${names.length} (${shown.join(", ")}), with threads: ${threads}`;
}

/** The display shows events on stderr: under a live bar on a terminal, and otherwise as plain lines. */
export class ProgressDisplay {
  private readonly bar = logUpdate?.createLogUpdate(process.stderr, { showCursor: true });
  private lastShown = performance.now();
  private workers = "";

  show(event: SearchEvent): void {
    if (event.type === "note") this.print(event.message);
    if (event.type === "level") this.print(describeLevel(event));
    if (event.type === "workers") {
      this.workers = `  workers: ${event.names.length}`;
      this.print(describeWorkers(event));
    }
    if (event.type !== "progress") return;
    const interval = this.bar ? (event.fraction === 0 ? 0 : BAR_INTERVAL_MS) : LINE_INTERVAL_MS;
    if (performance.now() - this.lastShown < interval) return;
    if (this.bar) this.bar(describeProgress(event, true) + this.workers);
    else console.error(describeProgress(event, false) + this.workers);
    this.lastShown = performance.now();
  }

  clear(): void {
    this.bar?.clear();
  }

  private print(line: string): void {
    this.clear();
    console.error(line);
    this.lastShown = performance.now();
  }
}
