import type { DrawnGraph } from "../api/portrait.js";

/**
 * Places each class on the ring of its depth. It gets a share of its parent's arc by the leaves below it, so
 * that branches stay together.
 */
export function layOutRings({ depths, neighbours }: DrawnGraph): {
  points: { x: number; y: number }[];
  parents: number[];
  edges: [number, number][];
} {
  const root = depths.length;
  const parents = depths.map(() => root);
  const edges = new Map<number, [number, number]>();
  neighbours.forEach((others, from) => {
    for (const to of others) {
      if (depths[to] === depths[from] + 1 && parents[to] === root) parents[to] = from;
      edges.set(Math.min(from, to) * root + Math.max(from, to), [from, to]);
    }
  });
  const leaves = new Array<number>(root + 1).fill(0);
  for (let node = root - 1; node >= 0; node--) {
    leaves[node] ||= 1;
    leaves[parents[node]] += leaves[node];
  }
  const nextFree = new Array<number>(root + 1).fill(0);
  const hasOneStart = depths[1] !== 0;
  const points = depths.map((depth, node) => {
    nextFree[node] = nextFree[parents[node]];
    nextFree[parents[node]] += leaves[node];
    const angle = (2 * Math.PI * (nextFree[node] + leaves[node] / 2)) / leaves[root];
    const radius = depth === 0 && !hasOneStart ? 0.4 : depth;
    return { x: radius * Math.sin(angle), y: radius * Math.cos(angle) };
  });
  return { points, parents, edges: [...edges.values()] };
}
