import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BlockSet } from "../buckets/index.js";
import { CanonicalWords } from "../enumerators/cosets/canonical-words.js";
import { indexSize } from "../src/base/layout/index.js";
import { MiB } from "../src/base/units.js";
import { Workspace } from "../src/base/workspace.js";
import { FACE_TURNS, HALF_TURNS, QUARTER_TURNS, readPosition, SYMMETRIES } from "../src/cube/index.js";
import { conjugate, multiply } from "../src/group/index.js";
import { seeded, spaceOf } from "./support/runs.js";

const SEARCHES = [
  ["square-cosets", "htm", "full"],
  ["square-cosets", "qtm", "full"],
  ["corner-square-cosets", "htm", "full"],
  ["corner-square-cosets", "qtm", "none"],
  ["square-subgroup", "htm", "full"],
  ["square-subgroup", "htm", "none"],
];

test("the index of the square cosets is the paper's", () => {
  const { layout, size } = spaceOf("square-cosets");
  expect(layout.bucketCount).toBe(1564);
  expect(indexSize(layout)).toBe(1_471_074_877_440);
  expect(size).toBe(65_182_537_728_000n);
  expect(spaceOf("corner-square-cosets").size).toBe(918_540n);
});

test("an index depends on the symmetrized coset alone", () => {
  const { puzzle } = spaceOf("square-cosets");
  const product = (moves) =>
    fc
      .array(fc.constantFrom(...moves), { size: "large" })
      .map((word) => readPosition(word.map(({ name }) => name).join(" ")));
  fc.assert(
    fc.property(
      product(HALF_TURNS),
      product(FACE_TURNS),
      fc.constantFrom(...SYMMETRIES),
      (square, state, by) => {
        expect(puzzle.indexOf(conjugate(multiply(square, state), by))).toEqual(puzzle.indexOf(state));
      },
    ),
    { seed: 2, numRuns: 300 },
  );
});

test("words are the canonical sequences", () => {
  const count = (moves) =>
    [1, 2, 3, 4].map((length) => new CanonicalWords(moves.map((move) => move.permutation)).count(length));
  expect(count(FACE_TURNS)).toEqual([18, 243, 3240, 43254]);
  expect(count(QUARTER_TURNS).slice(0, 3)).toEqual([12, 114, 1068]);
});

describe.each(SEARCHES)("%s, %s, symmetry %s", (name, metric, symmetry) => {
  const space = spaceOf(name, { metric, symmetry });
  const { puzzle, layout, moveNames, blocks } = space;
  const workspace = new Workspace(space.multiplierBytes + BlockSet.workspaceBytes(layout.blockSize) + MiB);
  const kernel = space.createMultiplier(workspace);
  const [entries, buckets, offsets, rows, columns] = [0, 0, 0, 0, 0].map(() => workspace.allocate(2 ** 16));
  const listOf = (bucket, block, values) => {
    workspace.words(entries, values.length).set(values);
    return { bucket, block, entries, count: values.length };
  };
  const offsetOf = ({ block, entry }) => block * layout.blockSize + entry;
  const walk = (from, moves) => moves.reduce((state, move) => puzzle.apply(state, move), from);
  const word = (minLength, maxLength) => fc.array(fc.nat(moveNames.length - 1), { minLength, maxLength });

  const symmetricBlocks = [];
  for (let bucket = 0; bucket < layout.bucketCount; bucket++) {
    for (let block = 0; block < layout.blocksPerBucket; block++) {
      if (space.weightOf(bucket, block) === null) symmetricBlocks.push({ bucket, block });
    }
  }
  const inSymmetricBlock = () =>
    fc
      .tuple(fc.nat(symmetricBlocks.length - 1), fc.nat(layout.blockSize - 1))
      .map(([place, entry]) => puzzle.stateAt({ ...symmetricBlocks[place], entry }));
  const kinds = {
    random: word(30, 40).map((moves) => walk(puzzle.starts[0], moves)),
    shallow: word(0, 4).map((moves) => walk(puzzle.starts[0], moves)),
    ...(symmetry === "full" && {
      symmetric: inSymmetricBlock(),
      "nearly symmetric": fc
        .tuple(inSymmetricBlock(), word(1, 2))
        .map(([state, moves]) => walk(state, moves)),
    }),
  };

  test.each(Object.keys(kinds))("the kernel agrees with plain permutations on %s states", (kind) => {
    let ties = 0;
    fc.assert(
      fc.property(kinds[kind], (state) => {
        const { index, size } = puzzle.classifyPlainly(state);
        const least = puzzle.stateAt(index);
        expect(puzzle.indexOf(state)).toEqual(index);
        expect(puzzle.indexOf(least)).toEqual(index);
        const list = listOf(index.bucket, index.block, [index.entry]);
        expect(kernel.reduce(list)).toEqual({ count: 1, unreduced: size });
        moveNames.forEach((_, move) => {
          const product = puzzle.classifyPlainly(puzzle.apply(least, move)).index;
          expect(kernel.multiply(list, move, buckets, offsets)).toBe(1);
          expect([workspace.u32[buckets / 4], workspace.u32[offsets / 4]]).toEqual([
            product.bucket,
            offsetOf(product),
          ]);
          if (space.weightOf(product.bucket, product.block) === null) ties++;
        });
      }),
      { seed: 3, numRuns: 40 },
    );
    if (kind === "nearly symmetric") expect(ties).toBeGreaterThan(10);
  });

  test("a batch gives what its entries give alone, and keeps only least members", () => {
    const random = seeded(4);
    const anywhere = puzzle.indexOf(walk(puzzle.starts[0], [0, 3, 4, 5, 1, 2]));
    for (const { bucket, block } of [puzzle.indexOf(puzzle.starts[0]), anywhere]) {
      const values = [...new Set(Array.from({ length: 61 }, () => Math.floor(random() * layout.blockSize)))];
      const states = values.map((entry) => puzzle.stateAt({ bucket, block, entry }));
      kernel.multiply(listOf(bucket, block, values), 1, buckets, offsets);
      const products = states.map((state) => offsetOf(puzzle.classifyPlainly(puzzle.apply(state, 1)).index));
      expect([...workspace.words(offsets, values.length)]).toEqual(products);

      const least = states
        .map((state) => puzzle.classifyPlainly(state))
        .filter(({ index }, at) => index.entry === values[at]);
      const tally = kernel.reduce(listOf(bucket, block, values));
      expect([...workspace.words(entries, tally.count)]).toEqual(least.map(({ index }) => index.entry));
      expect(tally.unreduced).toBe(least.reduce((sum, { size }) => sum + size, 0));
    }
  });

  test.each([1, 2])("the maps of words of length %i lead from each source to the target", (length) => {
    const moves = { htm: FACE_TURNS, qtm: QUARTER_TURNS }[metric];
    const words = new CanonicalWords(
      (name === "square-subgroup" ? HALF_TURNS : moves).map((move) => move.permutation),
    ).list(length);
    fc.assert(
      fc.property(
        fc.oneof(...Object.values(kinds)),
        fc.nat(blocks.wordCount(length) - 1),
        (state, chosen) => {
          const target = puzzle.classifyPlainly(state).index;
          const back = [...words.subarray(chosen * length, (chosen + 1) * length)].reverse();
          const source = puzzle.classifyPlainly(
            back.reduce((from, move) => puzzle.undo(from, move), puzzle.stateAt(target)),
          ).index;
          const inflow = kernel.inflow(target.bucket, length);
          const { sourceBlock, mapCount, rowKeys, columnKeys } = inflow.link(chosen, target.block);
          expect([inflow.sourceBuckets[chosen], sourceBlock]).toEqual([source.bucket, source.block]);
          const images = Array.from({ length: mapCount }, (_, image) => {
            inflow.writeRowMap(rowKeys[image], rows);
            inflow.writeColumnMap(columnKeys[image], columns);
            const row = workspace.u32[rows / 4 + (source.entry >> blocks.columnBits)];
            return (
              (row << blocks.columnBits) |
              workspace.u32[columns / 4 + (source.entry % 2 ** blocks.columnBits)]
            );
          });
          expect(images).toContain(target.entry);
        },
      ),
      { seed: 5, numRuns: 100 },
    );
  });
});
