export function sum<T>(items: Iterable<T>, amountOf: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += amountOf(item);
  return total;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

/** Returns `count` whole numbers below `size`, one from the middle of each of as many equal parts. */
export function spreadOver(size: number, count: number): number[] {
  return Array.from({ length: count }, (_, part) => Math.floor(((part + 0.5) * size) / count));
}

/** Counts the orders of some things, of which each count gives the number that are alike. */
export function multinomial(counts: Iterable<number>): number {
  let ways = 1;
  let placed = 0;
  for (const count of counts) for (let piece = 1; piece <= count; piece++) ways = (ways * ++placed) / piece;
  return Math.round(ways);
}
