// The cube's 48 symmetries have 98 subgroups. Two of those are conjugate if one is the other in a different
// orientation, and a class of conjugate groups is called a type. There are 33 types, counting the one with no
// symmetry.

import { InputError } from "../../base/errors.js";
import { suggestionFor } from "../../base/text.js";
import { faceOf, isMirror, MOVES_UNDER, SYMMETRIES } from "../../cube/index.js";
import { identity, keyOf, multiply, orderOf } from "../../group/index.js";

/** A group is given by the numbers of its symmetries, in increasing order. */
export type SymmetryGroup = readonly number[];

export interface SymmetryType {
  /** This is the Schoenflies name, with Kociemba's suffix where several types share one. */
  readonly name: string;
  /** These groups are conjugate. The first stands for the type. */
  readonly groups: readonly SymmetryGroup[];
}

/**
 * A type is told by its order and by the kinds of symmetry in it. Cn is a rotation of order n, Sn a rotation
 * with a reflection, m a mirror, and i the reflection in the centre. A prime marks an axis or a plane through
 * edges.
 */
const NAMES: Readonly<Record<string, string>> = {
  "1": "C1",
  "2 i": "Ci",
  "2 m": "Cs(a)",
  "2 m'": "Cs(b)",
  "2 C2": "C2(a)",
  "2 C2'": "C2(b)",
  "3 C3": "C3",
  "4 C2 C4": "C4",
  "4 C2 S4": "S4",
  "4 C2": "D2(face)",
  "4 C2 C2'": "D2(edge)",
  "4 C2 m'": "C2v(a1)",
  "4 C2 m": "C2v(a2)",
  "4 C2' m m'": "C2v(b)",
  "4 C2 i m": "C2h(a)",
  "4 C2' i m'": "C2h(b)",
  "6 C2' C3": "D3",
  "6 C3 m'": "C3v",
  "6 C3 S6 i": "S6",
  "8 C2 C2' C4": "D4",
  "8 C2 C4 m m'": "C4v",
  "8 C2 C4 S4 i m": "C4h",
  "8 C2 i m": "D2h(face)",
  "8 C2 C2' i m m'": "D2h(edge)",
  "8 C2 S4 m'": "D2d(face)",
  "8 C2 C2' S4 m": "D2d(edge)",
  "12 C2 C3": "T",
  "12 C2' C3 S6 i m'": "D3d",
  "16 C2 C2' C4 S4 i m m'": "D4h",
  "24 C2 C2' C3 C4": "O",
  "24 C2 C3 S4 m'": "Td",
  "24 C2 C3 S6 i m": "Th",
  "48 C2 C2' C3 C4 S4 S6 i m m'": "Oh",
};

function kindOf(symmetry: number): string {
  const order = orderOf(SYMMETRIES[symmetry]);
  const fixedFaces = identity(6).filter((face) => faceOf(MOVES_UNDER[symmetry][3 * face]) === face).length;
  if (!isMirror(symmetry)) return order === 2 && fixedFaces === 0 ? "C2'" : `C${order}`;
  return order > 2 ? `S${order}` : fixedFaces === 0 ? "i" : fixedFaces === 4 ? "m" : "m'";
}

export function typeNameOf(group: SymmetryGroup): string {
  return NAMES[[group.length, ...[...new Set(group.slice(1).map(kindOf))].sort()].join(" ")];
}

export function isWithin(group: SymmetryGroup, other: SymmetryGroup): boolean {
  return group.every((symmetry) => other.includes(symmetry));
}

let products: number[][] | undefined;

function productOf(first: number, second: number): number {
  if (!products) {
    const numbers = new Map(SYMMETRIES.map((by, number) => [keyOf(by), number]));
    products = SYMMETRIES.map((left) =>
      SYMMETRIES.map((right) => numbers.get(keyOf(multiply(left, right))) as number),
    );
  }
  return products[first][second];
}

export function generatedBy(generators: readonly number[]): SymmetryGroup {
  const members = new Set([0]);
  for (const member of members) for (const generator of generators) members.add(productOf(member, generator));
  return [...members].sort((first, second) => first - second);
}

export function conjugateOf(group: SymmetryGroup, by: number): SymmetryGroup {
  const back = identity(SYMMETRIES.length).find((other) => productOf(other, by) === 0) as number;
  return group
    .map((symmetry) => productOf(productOf(back, symmetry), by))
    .sort((first, second) => first - second);
}

let types: SymmetryType[] | undefined;

/** Returns the types by increasing order of their groups. */
export function allSymmetryTypes(): readonly SymmetryType[] {
  if (types) return types;
  const groups = new Map<string, SymmetryGroup>([[keyOf([0]), [0]]]);
  for (const group of groups.values()) {
    for (const added of SYMMETRIES.keys()) {
      const larger = generatedBy([...group, added]);
      if (!groups.has(keyOf(larger))) groups.set(keyOf(larger), larger);
    }
  }
  const named = [...groups.values()].map((group) => ({ group, name: typeNameOf(group) }));
  types = Object.values(NAMES).map((name) => ({
    name,
    groups: named.filter((other) => other.name === name).map(({ group }) => group),
  }));
  return types;
}

/** `C2(a)`, `C_2_(a)`, `c2a` and `C₂ (a)` are all one name. */
export function typeNamed(name: string): SymmetryType {
  const plain = (text: string): string =>
    text
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[\s_(){}-]/g, "");
  const known = allSymmetryTypes().slice(1);
  const found = known.find((type) => plain(type.name) === plain(name));
  if (found) return found;
  const names = known.map((type) => type.name);
  throw new InputError(
    `Unknown type "${name}".${suggestionFor(name, names)} The types of symmetry are ${names.join(", ")}.`,
  );
}

/** Returns the six types of prime order. Each symmetric position has a symmetry of one of them. */
export function minimalTypes(): SymmetryType[] {
  return allSymmetryTypes().filter(({ groups }) => groups[0].length === 2 || groups[0].length === 3);
}

/**
 * Takes a class of positions whose exact symmetry is of the second type, and returns how many of them lie in
 * the first type's subgroup. The class is spread evenly over the groups of its type, and those count that
 * contain the first type's group.
 */
export function membersPerClass({ groups: [group] }: SymmetryType, { groups }: SymmetryType): number {
  const normalizer = SYMMETRIES.length / groups.length;
  return (groups.filter((other) => isWithin(group, other)).length * normalizer) / groups[0].length;
}
