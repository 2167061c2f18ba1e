export class TooMuchWork extends Error {}

/**
 * The algorithms on a large enough group could take hours, and any amount of memory. Those that are given a
 * limit throw a `TooMuchWork` once they have passed it. It counts and does not time, so that every machine
 * reaches the same decision.
 */
export class WorkLimit {
  /** A step handles one point of a permutation, in a few nanoseconds. A kept point takes 8 bytes. */
  constructor(
    private steps = Number.POSITIVE_INFINITY,
    private keptPoints = Number.POSITIVE_INFINITY,
    private readonly whole?: WorkLimit,
  ) {}

  spend(steps: number): void {
    this.whole?.spend(steps);
    this.steps -= steps;
    if (this.steps < 0) throw new TooMuchWork();
  }

  /** Throws at once if work of about this many steps could not be finished. */
  expect(steps: number): void {
    if (steps > this.steps) throw new TooMuchWork();
  }

  /** Counts points that stay in memory. */
  keep(points: number): void {
    this.keptPoints -= points;
    if (this.keptPoints < 0) throw new TooMuchWork();
  }

  /**
   * Returns a limit for work that may fail. It has a share of the steps that are left, or `most` if that is less, and
   * takes them from these.
   */
  share(fraction: number, most = Number.POSITIVE_INFINITY): WorkLimit {
    return new WorkLimit(Math.min(fraction * this.steps, most), this.keptPoints, this);
  }
}

/** Returns null if the work passes its limit. */
export function unlessTooMuch<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch (error) {
    if (error instanceof TooMuchWork) return null;
    throw error;
  }
}
