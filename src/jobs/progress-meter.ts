import { now } from "../base/clock.js";
import type { JobProgress } from "./events.js";

/** Once this process has done this share of a step, its own pace counts as much as the forecast. */
const TRUST_FRACTION = 0.01;

/** A meter turns the share of a step that is done into a rate and the time left. */
export class ProgressMeter {
  private readonly started = now();

  constructor(
    private readonly emit: (event: JobProgress) => void,
    private readonly step: Pick<JobProgress, "depth" | "activity"> & { seconds: number; products: number },
    /** Earlier processes did this much of the step. */
    private readonly before = { fraction: 0, seconds: 0 },
  ) {
    this.report(before.fraction);
  }

  /** This process and earlier ones have spent this long on the step. */
  get seconds(): number {
    return this.before.seconds + now() - this.started;
  }

  report(fraction: number): void {
    const { depth, activity, seconds, products } = this.step;
    const elapsed = now() - this.started;
    const gained = Math.max(0, fraction - this.before.fraction);
    const wholeSeconds = (elapsed + TRUST_FRACTION * seconds) / (gained + TRUST_FRACTION);
    this.emit({
      type: "progress",
      depth,
      activity,
      fraction,
      productsPerSecond: gained > 0 && products > 0 ? (gained * products) / elapsed : null,
      secondsLeft: (1 - fraction) * wholeSeconds,
    });
  }
}
