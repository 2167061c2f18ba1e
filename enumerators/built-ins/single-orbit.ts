import { identity } from "../../src/group/index.js";
import type { ExtendedDefinition } from "../compiler/index.js";
import type { Definition, MoveDefinition } from "../definitions/definition.js";

/**
 * Defines a puzzle that is one orbit of distinct pieces with no orientation. Without `rotations`, the compiler looks for
 * its symmetries. An empty list says that it has none.
 */
export function singleOrbit(
  name: string,
  pieces: number,
  moves: MoveDefinition[],
  rotations?: Definition["rotations"],
): ExtendedDefinition {
  const labels = identity(pieces);
  const solved = { labels, orientations: labels.map(() => 0), moduli: labels.map(() => 1) };
  return {
    definition: { orbits: [{ name, pieces, orientations: 1 }], solved, moves, illegal: [], rotations },
  };
}
