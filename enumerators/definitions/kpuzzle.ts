import { identity, type Permutation } from "../../src/group/index.js";
import { addOrbit, checkLength, checkOrientation, checkPermutation } from "./checks.js";
import { type Definition, Facelets, type OrbitDefinition, type Pattern } from "./definition.js";
import { JsonNode } from "./json-node.js";
import { isRotationName, MoveList } from "./move-list.js";
import { quoted, type Source } from "./source.js";

function numbersFor(orbit: OrbitDefinition, node: JsonNode): number[] {
  const values = node.items().map((item) => item.natural());
  node.check(() => checkLength(orbit, values));
  return values;
}

function orientationsFor(orbit: OrbitDefinition, node: JsonNode | undefined): number[] {
  if (!node) return new Array<number>(orbit.pieces).fill(0);
  const values = numbersFor(orbit, node);
  node.check(() => checkOrientation(orbit, Math.max(...values)));
  return values;
}

/** A mistyped field would otherwise pass for one that is left out. */
function allowOnly(node: JsonNode, names: readonly string[]): void {
  for (const [name, field] of node.fields()) {
    if (name !== "$schema" && !names.includes(name))
      throw field.fault(`${quoted(name)} is not one of ${names.join(", ")}.`);
  }
}

function patternOf(node: JsonNode, orbits: readonly OrbitDefinition[]): Pattern {
  allowOnly(
    node,
    orbits.map(({ name }) => name),
  );
  const parts = orbits.map((orbit) => {
    const part = node.field(orbit.name);
    allowOnly(part, ["pieces", "orientation", "orientationMod"]);
    const modNode = part.optional("orientationMod");
    // 0 stands for the orbit's own number of orientations.
    const moduli = (modNode ? numbersFor(orbit, modNode) : orientationsFor(orbit, undefined)).map(
      (value) => value || orbit.orientations,
    );
    const stray = moduli.find((modulus) => orbit.orientations % modulus !== 0);
    if (modNode && stray)
      throw modNode.fault(`${stray} does not divide the ${orbit.orientations} orientations.`);
    const orientations = orientationsFor(orbit, part.optional("orientation")).map(
      (twist, place) => twist % moduli[place],
    );
    return { labels: numbersFor(orbit, part.field("pieces")), orientations, moduli };
  });
  return {
    labels: parts.flatMap(({ labels }) => labels),
    orientations: parts.flatMap(({ orientations }) => orientations),
    moduli: parts.flatMap(({ moduli }) => moduli),
  };
}

function moveOf(node: JsonNode, orbits: readonly OrbitDefinition[], facelets: Facelets): Permutation {
  allowOnly(
    node,
    orbits.map(({ name }) => name),
  );
  const fields = node.fields();
  const parts = orbits.map((orbit, place) => {
    const part = fields.get(orbit.name);
    if (part) allowOnly(part, ["permutation", "orientationDelta"]);
    const permutation = part?.field("permutation");
    const sources = permutation ? numbersFor(orbit, permutation) : identity(orbit.pieces);
    permutation?.check(() => checkPermutation(sources, 0));
    const twists = orientationsFor(orbit, part?.optional("orientationDelta"));
    return { sources: sources.map((slot) => facelets.firstSlot[place] + slot), twists };
  });
  return facelets.permutation(
    parts.flatMap(({ sources }) => sources),
    parts.flatMap(({ twists }) => twists),
  );
}

/** Reads a KPuzzle definition of cubing.js. */
export function readKPuzzle(source: Source): Definition {
  const root = JsonNode.parse(source);
  const orbits: OrbitDefinition[] = [];
  for (const node of root.field("orbits").items()) {
    const name = node.field("orbitName").text();
    const orbit = {
      name,
      pieces: node.field("numPieces").natural(),
      orientations: node.field("numOrientations").natural(),
    };
    node.check(() => addOrbit(orbits, orbit));
  }
  if (orbits.length === 0) throw root.field("orbits").fault("The puzzle has no orbits.");
  const facelets = new Facelets(orbits);
  const solved = patternOf(root.field("defaultPattern"), orbits);

  const moves = new MoveList(source);
  const roleOf = (name: string): "rotation" | "move" => (isRotationName(name) ? "rotation" : "move");
  for (const [name, node] of root.field("moves").fields())
    moves.add(name, moveOf(node, orbits, facelets), roleOf(name), node.line);
  for (const [name, node] of root.optional("derivedMoves")?.fields() ?? []) {
    moves.addDerived({ name, sequence: node.text(), role: roleOf(name), line: node.line });
  }
  return { orbits, solved, moves: moves.finish(facelets, root.field("moves").line), illegal: [] };
}

/** Reads a KPattern, which may label the pieces in a way of its own. */
export function readKPattern(source: Source, { orbits }: Definition): Pattern {
  return patternOf(JsonNode.parse(source), orbits);
}
