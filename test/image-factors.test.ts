import { expect, test } from "vitest";
import { chooseStages } from "../enumerators/compiler/indexed/image-factors.js";
import { BACKWARDS, FORWARDS, InnerMaps } from "../enumerators/compiler/indexed/inner-maps.js";
import { imageOfValue, tabulateInner } from "../enumerators/compiler/indexed/inner-tables.js";
import { Workspace } from "../src/base/workspace.js";
import { identity, invert, isIdentity, multiply, StabilizerChain } from "../src/group/index.js";
import { seeded } from "./support/runs.js";

const PIECES = 6;
/** The point `PIECES * place + piece` says that the place has the piece. */
const onPoints = (places) =>
  identity(PIECES * PIECES).map((point) => PIECES * places[Math.floor(point / PIECES)] + (point % PIECES));
const GENERATORS = [
  [1, 0, 2, 3, 4, 5],
  [1, 2, 3, 4, 5, 0],
].map(onPoints);

test.each([20, 32, 60, 720])("the maps of at most %i factors give every image", (mostFactors) => {
  const degree = PIECES * PIECES;
  const coordinate = {
    width: PIECES,
    degree,
    firstPoint: identity(PIECES + 1).map((place) => PIECES * place),
  };
  const plain = tabulateInner(
    coordinate,
    [identity(PIECES).map((piece) => (PIECES + 1) * piece)],
    GENERATORS,
    [],
  );
  const stages = chooseStages(new StabilizerChain(GENERATORS), mostFactors);
  expect(stages.reduce((total, { factorCount }) => total + factorCount, 0)).toBeLessThanOrEqual(mostFactors);
  const valueAt = (value) => [...plain.values.subarray(PIECES * value, PIECES * (value + 1))];
  const numbers = new Map(identity(plain.count).map((value) => [String(valueAt(value)), value]));

  const tables = { ...plain, stages };
  const workspace = new Workspace(InnerMaps.workspaceBytes(tables) + 2 ** 16);
  const maps = new InnerMaps(tables, workspace);
  const list = workspace.words(workspace.allocate(4 * plain.count), plain.count);
  const random = seeded(mostFactors);
  for (let number = 0, points = identity(degree); number < 40; number++) {
    const image = { number, points, isIdentity: isIdentity(points) };
    const direction = number % 2 ? FORWARDS : BACKWARDS;
    const applied = direction === FORWARDS ? points : invert(points);
    const expected = String(
      identity(plain.count).map((value) =>
        numbers.get(String(imageOfValue(valueAt(value), applied, plain.placeOf))),
      ),
    );
    maps.write(image, direction, list.byteOffset);
    expect(String(list)).toBe(expected);
    list.set(identity(plain.count));
    maps.apply(image, direction, list.byteOffset, plain.count);
    expect(String(list)).toBe(expected);
    for (let step = 0; step < 7; step++) points = multiply(points, GENERATORS[Math.floor(2 * random())]);
  }
});

test("a group has no stages if its transversals alone have too many elements", () => {
  expect(chooseStages(new StabilizerChain(GENERATORS), 19)).toBeNull();
});

test("of the ways to have two stages, the one with the fewest factors is chosen", () => {
  const stages = chooseStages(new StabilizerChain(GENERATORS), 400);
  expect(stages.map(({ factorCount }) => factorCount)).toEqual([6 * 5, 4 * 3 * 2]);
});
