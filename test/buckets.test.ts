import fc from "fast-check";
import { describe, expect, test } from "vitest";
import xxhash from "xxhash-wasm";
import {
  BlockCodec,
  Encoding,
  expectedBlockBytes,
  maxBlockBytes,
  nibbleBytes,
  storedBitmapBytes,
} from "../buckets/block-codec.js";
import { checksumIn } from "../buckets/checksum.js";
import { Bins, BitMatrix, BlockSet, GapMapper, StateSet } from "../buckets/index.js";
import {
  blockSizeFor,
  columnBitsFor,
  locateState,
  wideLayout,
  writeBuckets,
} from "../src/base/layout/index.js";
import { cut, gapsIn, lengthOf, unite } from "../src/base/ranges.js";
import { formatSize, MiB, parseSize } from "../src/base/units.js";
import { Workspace } from "../src/base/workspace.js";
import { identity } from "../src/group/index.js";
import { seeded } from "./support/runs.js";

const workspace = new Workspace(64 * MiB);

/** A property that gets a clean workspace full of junk, since kernels must not rely on zeroes. */
function forAll(arbitrary, numRuns, check) {
  const run = (value) => {
    const release = workspace.mark();
    workspace.u8.fill(0xa5, 0, 8 * MiB);
    try {
      check(value);
    } finally {
      release();
    }
  };
  fc.assert(fc.property(arbitrary, run), { seed: 6, numRuns });
}

const put = (values) => workspace.copyIn(Uint32Array.from(values));
const sorted = (values) => [...new Set(values)].sort((a, b) => a - b);
const same = (actual, expected) => expect(String(actual)).toBe(String(expected));

function collect(list) {
  const values = [];
  list((address, count) => values.push(...workspace.words(address, count)));
  return values;
}

function randomEntries(seed, blockSize, meanGap) {
  const random = seeded(seed);
  const entries = [];
  for (let entry = 0; entry < blockSize; entry += 1 + Math.floor(-meanGap * Math.log(1 - random())))
    entries.push(entry);
  return entries;
}

function shuffled(count, random) {
  return identity(count)
    .map((value) => [random(), value])
    .sort()
    .map(([, value]) => value);
}

describe("the block codec", () => {
  function roundTrip(entries, blockSize) {
    const codec = new BlockCodec(workspace, { blockSize });
    const code = workspace.allocate(maxBlockBytes({ blockSize }));
    const { encoding, bytes } = codec.encode(put(entries), entries.length, code);
    expect(bytes).toBeLessThanOrEqual(maxBlockBytes({ blockSize }));
    same(
      collect((visit) => codec.decode(encoding, code, bytes, 0, visit)),
      entries,
    );
    same(decodePlainly(encoding, workspace.bytes(code, bytes)), entries);
    const members = new Set(entries);
    for (const entry of [0, entries.at(-1), entries.at(-1) - 1, blockSize >> 1].filter(
      (value) => value >= 0,
    )) {
      expect(codec.contains(encoding, code, bytes, 0, entry)).toBe(members.has(entry));
    }
    return { encoding, bytes };
  }

  /** Written from docs/run-format.md. */
  function decodePlainly(encoding, bytes) {
    const { buffer } = bytes.slice();
    if (encoding === Encoding.list) return [...new Uint32Array(buffer)];
    if (encoding === Encoding.bits)
      return identity(8 * bytes.length).filter((bit) => (bytes[bit >> 3] >> (bit & 7)) & 1);
    const [units, skip] = encoding === Encoding.gaps8 ? [bytes, 0xff] : [new Uint16Array(buffer), 0xffff];
    const entries = [];
    let position = 0;
    for (const unit of units) {
      position += unit;
      if (unit !== skip) entries.push(position);
    }
    return entries;
  }

  test("gives back random lists of every density, in every encoding", () => {
    const used = new Set();
    const shape = fc.tuple(
      fc.nat(),
      fc.integer({ min: 1, max: 200_000 }),
      fc.constantFrom(0, 1, 6, 30, 200, 900, 30_000, 1e6),
    );
    forAll(shape, 60, ([seed, blockSize, gap]) =>
      used.add(roundTrip(randomEntries(seed, blockSize, gap), blockSize).encoding),
    );
    expect(sorted(used)).toEqual([Encoding.list, Encoding.gaps16, Encoding.gaps8, Encoding.bits]);
  });

  test("gives back gaps at the edges of its units", () => {
    const edges = [1, 254, 255, 256, 509, 510, 511, 765, 1019, 1020, 1021, 65_534, 65_535, 65_536, 131_070];
    const gaps = fc.array(fc.oneof(fc.constant(3), fc.constantFrom(...edges)), {
      minLength: 30,
      maxLength: 60,
    });
    const used = new Set();
    forAll(fc.tuple(gaps, fc.constantFrom(0, 20_000)), 150, ([chosen, padding]) => {
      let position = 0;
      const entries = [...chosen, ...Array(padding).fill(9)].map((gap) => (position += gap));
      used.add(roundTrip(entries, position + 1).encoding);
    });
    expect([...used]).toEqual(expect.arrayContaining([Encoding.gaps8, Encoding.gaps16]));
  });

  test("takes the room that the planner expects", () => {
    forAll(fc.constantFrom(3, 100, 1300, 17_000), 8, (gap) => {
      const entries = randomEntries(7, 1_000_000, gap);
      expect(roundTrip(entries, 1_000_000).bytes / expectedBlockBytes(entries.length, 1_000_000)).toBeCloseTo(
        1,
        0.7,
      );
    });
  });

  test("keeps fifteen levels apart as nibbles", () => {
    forAll(fc.array(fc.nat(15), { minLength: 1, maxLength: 5000, size: "max" }), 20, (nibbles) => {
      const codec = new BlockCodec(workspace, { blockSize: nibbles.length });
      const bytes = nibbleBytes(nibbles.length);
      const code = workspace.allocateZeroed(bytes);
      const levels = identity(16).map((value) =>
        identity(nibbles.length).filter((entry) => nibbles[entry] === value),
      );
      for (let value = 1; value < 16; value++)
        codec.paintNibbles(put(levels[value]), levels[value].length, code, value);
      for (let value = 1; value < 16; value++) {
        same(
          collect((visit) => codec.decode(Encoding.nibbles, code, bytes, value, visit)),
          levels[value],
        );
      }
    });
  });
});

test("a block set behaves as a set", () => {
  const shape = fc.tuple(
    fc.nat(),
    fc.integer({ min: 1, max: 300 }),
    fc.constantFrom([1, 0], [8, 3], [100, 7]),
    fc.constantFrom(0.2, 5, 300),
  );
  forAll(shape, 80, ([seed, rowCount, [columnCount, columnBits], gap]) => {
    const blockSize = ((rowCount - 1) << columnBits) + columnCount;
    const set = new BlockSet(workspace, blockSize);
    const [rows, columns] = [rowCount, columnCount].map((count) =>
      identity(count).map((value) => (count + seed - value) % count),
    );
    const map = { rows: put(rows), columns: put(columns), columnBits };
    set.prepareRows(map.rows, rowCount, columnBits);
    set.prepareColumns(map.columns, columnCount, columnBits);
    const image = (entry) => (rows[entry >> columnBits] << columnBits) | columns[entry % 2 ** columnBits];
    const [added, mapped, removed, unmapped] = [0, 1, 2, 3].map((stream) =>
      randomEntries(seed + stream, blockSize, gap).filter((entry) => entry % 2 ** columnBits < columnCount),
    );
    const gone = new Set([...removed, ...unmapped.map(image)]);
    const expected = sorted([...added, ...mapped.map(image)]).filter((entry) => !gone.has(entry));
    const fill = () => {
      set.add(put(added.map((entry) => entry + 3 * blockSize)), added.length, 3);
      set.addMapped(put(mapped), mapped.length, map);
      set.remove(put(removed), removed.length);
      set.removeMapped(put(unmapped), unmapped.length, map);
    };

    fill();
    same(workspace.words(set.entries, set.drain()), expected);
    fill();
    expect(set.countAndClear()).toBe(expected.length);
    set.add(put(added), added.length);
    same(workspace.words(set.entries, set.drain()), added);
    expect(set.drain()).toBe(0);
  });
});

test("a bit matrix maps a block as its entries would be mapped one by one", () => {
  const shape = fc.tuple(fc.nat(), fc.integer({ min: 33, max: 300 }), fc.integer({ min: 65, max: 300 }));
  forAll(shape, 15, ([seed, rowCount, columnCount]) => {
    const [random, columnBits, blockSize] = [
      seeded(seed),
      columnBitsFor(columnCount),
      blockSizeFor(rowCount, columnCount),
    ];
    const set = new BlockSet(workspace, blockSize);
    const matrix = new BitMatrix(workspace, { rowCount, columnCount, columnBits }, set);
    for (let round = 0; round < 2; round++) {
      const images = [0, 1, 2].flatMap((stream) => {
        const keepsColumns = stream === 2;
        const rows = shuffled(rowCount, random);
        const columns = keepsColumns ? identity(columnCount) : shuffled(columnCount, random);
        const map = { rows: put(rows), columns: put(columns), columnBits };
        set.prepareRows(map.rows, rowCount, columnBits);
        set.prepareColumns(map.columns, columnCount, columnBits);
        const entries = randomEntries(seed + stream, blockSize, 4).filter(
          (entry) => entry % 2 ** columnBits < columnCount,
        );
        const bitmap = new Uint8Array(storedBitmapBytes(blockSize));
        for (const entry of entries) bitmap[entry >> 3] |= 1 << (entry & 7);
        matrix[keepsColumns ? "addRows" : "addMapped"](workspace.copyIn(bitmap), map);
        return entries.map(
          (entry) => (rows[entry >> columnBits] << columnBits) | columns[entry % 2 ** columnBits],
        );
      });
      matrix.flush();
      same(workspace.words(set.entries, set.drain()), sorted(images));
    }
  });
});

test("the gap mapper maps a block as its entries would be mapped, if the map is affine", () => {
  const [columnCount, columnBits] = [2048, 11];
  const cases = fc.tuple(fc.nat(), fc.integer({ min: 40, max: 600 }), fc.integer({ min: 12, max: 180 }));
  forAll(cases, 15, ([seed, rowCount, meanGap]) => {
    const [random, blockSize] = [seeded(seed), rowCount * columnCount];
    const below = (limit) => Math.floor(random() * limit);
    // Adding one bit to another, and adding a constant, make every affine map.
    let columns = identity(columnCount);
    for (let step = 0; step < 60; step++) {
      const [from, constant] = [below(columnBits), below(columnCount)];
      const to = (from + 1 + below(columnBits - 1)) % columnBits;
      columns = columns.map((column) => column ^ (((column >> from) & 1) << to) ^ constant);
    }
    const rows = shuffled(rowCount, random);
    const set = new BlockSet(workspace, blockSize);
    const mapper = new GapMapper(workspace, { rowCount, columnCount, columnBits }, set);
    const mapWith = (values) => {
      const map = { rows: put(rows), columns: put(values), columnBits };
      set.prepareRows(map.rows, rowCount, columnBits);
      set.prepareColumns(map.columns, columnCount, columnBits);
      return map;
    };
    const shares = workspace.allocate(GapMapper.SHUFFLE_TABLES_BYTES);
    const [place, map] = [below(columnCount - 1), mapWith(columns)];
    const swapped = [...columns].toSpliced(place, 2, columns[place + 1], columns[place]);
    expect(mapper.writeShuffleTables(mapWith(swapped), shares)).toBe(false);
    expect(mapper.writeShuffleTables(map, shares)).toBe(true);

    // Some rows are empty, so that whole vectors are skips.
    const entries = randomEntries(seed, blockSize, meanGap).filter((entry) => (entry >> 13) % 16 !== 3);
    const code = workspace.allocate(maxBlockBytes({ blockSize }));
    const codec = new BlockCodec(workspace, { blockSize });
    const { encoding, bytes } = codec.encode(put(entries), entries.length, code);
    expect(encoding).toBe(Encoding.gaps8);
    mapper.addMapped(code, bytes, map, shares);
    same(
      workspace.words(set.entries, set.drain()),
      sorted(
        entries.map((entry) => (rows[entry >> columnBits] << columnBits) | columns[entry % columnCount]),
      ),
    );
  });
});

test("a state set tells apart states that differ in any one word, and hashes as its twin does", () => {
  forAll(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 7 }), fc.nat(6000)), 15, ([seed, words, count]) => {
    const random = seeded(seed);
    const draw = () =>
      identity(count).map(() => identity(words).map(() => Math.floor(random() * 4) * 0x55555555));
    const [added, removed] = [draw(), draw().slice(0, count >> 2)];
    const set = new StateSet(workspace, { ...wideLayout(words), blockSize: 10_000 });
    const gone = new Set(removed.map(String));
    for (let round = 0; round < 2; round++) {
      set.add(put(added.flat()), added.length);
      set.remove(put(removed.flat()), removed.length);
      const left = identity(set.drain()).map((place) =>
        String(workspace.words(set.entries + 4 * words * place, words)),
      );
      expect(left).toEqual([...new Set(added.map(String))].filter((state) => !gone.has(state)));
    }
    const buckets = workspace.allocate(4 * count);
    writeBuckets(workspace, put(added.flat()), count, words, buckets);
    same(
      workspace.words(buckets, count),
      added.map((state) => locateState(Uint32Array.from(state)).bucket),
    );
  });
});

test("bins hold their stated capacity, and give each value back from its bin", () => {
  forAll(
    fc.tuple(fc.nat(), fc.integer({ min: 1, max: 300 }), fc.nat(20_000), fc.constantFrom(1, 50)),
    40,
    ([seed, binCount, wanted, run]) => {
      const random = seeded(seed);
      // A divisor that is a power of two has a path of its own.
      const divisor = wanted % 2 ? 1000 : 1024;
      const bins = new Bins(workspace, binCount, Bins.bytesFor(binCount, wanted));
      expect(bins.capacity).toBeGreaterThanOrEqual(wanted);
      let key = 0;
      const keys = identity(bins.capacity).map(
        () => (key = random() * run < 1 ? Math.floor(random() * binCount) : key),
      );
      const values = keys.map((bin) => bin * divisor + Math.floor(random() * divisor));
      const held = () =>
        identity(binCount).flatMap((bin) =>
          collect((visit) => bins.forEach(bin, visit)).sort((a, b) => a - b),
        );
      const expected = values.toSorted((a, b) => a - b);

      bins.addByKey(put(keys), put(values), values.length);
      same(held(), expected);
      bins.clear();
      expect(bins.addByQuotient(put(values), values.length, divisor, 1, binCount)).toBe(true);
      same(
        held(),
        expected.filter((value) => value >= divisor),
      );
      const overflows = identity(20).map(() =>
        bins.addByQuotient(put(values), values.length, divisor, 0, binCount),
      );
      expect(overflows).toContain(false);
    },
  );
});

test("the checksum is the low half of XXH64", async () => {
  const { h64Raw } = await xxhash();
  forAll(fc.uint8Array({ maxLength: 300, size: "max" }), 200, (bytes) => {
    expect(checksumIn(workspace)(workspace.copyIn(bytes), bytes.length)).toBe(
      Number(h64Raw(bytes) & 0xffffffffn),
    );
  });
});

test("ranges behave as sets of integers", () => {
  const range = fc.tuple(fc.nat(40), fc.nat(10)).map(([from, length]) => ({ from, to: from + length }));
  const members = (ranges) => ranges.flatMap(({ from, to }) => identity(to).slice(from));
  fc.assert(
    fc.property(range, fc.array(range), fc.integer({ min: 1, max: 9 }), (whole, taken, step) => {
      expect(members(unite(taken))).toEqual(sorted(members(taken)));
      expect(lengthOf(unite(taken))).toBe(new Set(members(taken)).size);
      expect(members(gapsIn(whole, taken))).toEqual(
        members([whole]).filter((value) => !members(taken).includes(value)),
      );
      expect(members(cut(taken, step))).toEqual(members(taken));
    }),
    { seed: 8 },
  );
});

test("sizes are read as people write them, and a size rounded up suffices", () => {
  const sizes = ["512MiB", "8GB", "1.5 gib", "4G", "100", "2kB"];
  expect(sizes.map(parseSize)).toEqual([512 * MiB, 8e9, 1536 * MiB, 4096 * MiB, 100, 2000]);
  for (const text of ["", "-1GB", "lots", "1,5GB", "8GBs"])
    expect(() => parseSize(text)).toThrow(/not a size/);
  fc.assert(
    fc.property(fc.nat(), (bytes) => parseSize(formatSize(bytes, Math.ceil)) >= bytes),
    { seed: 9 },
  );
});
