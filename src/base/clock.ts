/**
 * Returns the time in seconds. Every thread of a process reads the same, so a deadline may be sent to
 * another.
 */
export function now(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}
