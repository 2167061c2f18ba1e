/** Writes a result as the command line prints it. Counts become decimal strings, since they may pass 2^53. */
export function toJson(result: unknown): string {
  return JSON.stringify(result, (_, value) => (typeof value === "bigint" ? value.toString() : value));
}
