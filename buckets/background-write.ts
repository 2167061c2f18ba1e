/** A writer has at most one write in flight, so that it can fill its next batch meanwhile. */
export class BackgroundWrite {
  private writing: Promise<void> = Promise.resolve();

  /** The caller must have waited for the write before this one. */
  track(writing: Promise<void>): void {
    this.writing = writing;
    // A failure is raised by the next wait for the write, not as an unhandled rejection.
    writing.catch(() => {});
  }

  /** Waits for the write, and raises its failure. */
  finished(): Promise<void> {
    return this.writing;
  }

  /** Waits for the write, whether it fails or not, so that its file can be closed and its buffer reused. */
  settled(): Promise<void> {
    return this.writing.catch(() => {});
  }
}
