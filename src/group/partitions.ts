import { identity, orbitOf, type Permutation } from "./permutation.js";

/** Cuts some points into their orbits, in the order of their first points. */
export function orbitsAmong(points: Iterable<number>, generators: readonly Permutation[]): number[][] {
  const left = new Set(points);
  const orbits: number[][] = [];
  for (const point of left) orbits.push(orbitOf(point, generators).filter((other) => left.delete(other)));
  return orbits;
}

/**
 * Finds the finest partition that the generators keep, and in which two points share a set. Wherever two share one, so
 * must their images. It gives each point the least point of its set.
 */
export function finestPartition(
  degree: number,
  generators: readonly Permutation[],
  first: number,
  second: number,
): number[] {
  const leaders = identity(degree);
  const leaderOf = (start: number): number => {
    let point = start;
    for (; leaders[point] !== point; point = leaders[point]) leaders[point] = leaders[leaders[point]];
    return point;
  };
  const pairs = [first, second];
  for (let next = 0; next < pairs.length; next += 2) {
    const one = leaderOf(pairs[next]);
    const other = leaderOf(pairs[next + 1]);
    if (one === other) continue;
    leaders[Math.max(one, other)] = Math.min(one, other);
    for (const generator of generators) pairs.push(generator[pairs[next]], generator[pairs[next + 1]]);
  }
  return identity(degree).map(leaderOf);
}
