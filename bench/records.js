// These are whole searches that others have published, or that show a kind of index. Each starts from an empty cache.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatSize } from "../dist/src/base/units.js";
import { median, timeSchreier } from "./measure.js";
import { expectCount, ratio, report, seconds } from "./report.js";

const MINUTE = 60;
const FULL = ["--symmetry", "full"];
const BEADS = `${"0 ".repeat(17)}${"1 ".repeat(17)}`.trim();

/** Each edge of the Dino cube has two stickers, and a turn of a corner cycles three edges. */
function dinoByStickers() {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7];
  // A sticker is named by the two axes on which its edge lies off centre, its own first, and by their signs.
  const names = [];
  const sticker = (corner, own, other) => {
    const name = `${own} ${(corner >> own) & 1} ${other} ${(corner >> other) & 1}`;
    return (names.includes(name) ? names.indexOf(name) : names.push(name) - 1) + 1;
  };
  const cycle = (corner, step) => `(${[0, 1, 2].map((axis) => sticker(corner, axis, (axis + step) % 3))})`;
  return corners
    .map((corner) => `${"abcdefgh"[corner]} := ${cycle(corner, 1)}${cycle(corner, 2)};\n`)
    .join("");
}

/** A move swaps two neighbours on a ring of 13 beads. Its rotations keep no few beads together, so they allow no split. */
function ringOfBeads() {
  const moves = Array.from(
    { length: 13 },
    (_, bead) => `${"abcdefghijklm"[bead]} := (${bead + 1},${((bead + 1) % 13) + 1});\n`,
  );
  return moves.join("");
}

/** A move cycles three neighbours on a ring of 11 pieces, and flips two of them. Each piece has two stickers. */
function ringOfFlippedPieces() {
  const sticker = (piece, side) => 2 * (piece % 11) + side + 1;
  const cycle = (first, side) =>
    `(${[sticker(first, side), sticker(first + 1, 1 - side), sticker(first + 2, side)]})`;
  return Array.from(
    { length: 11 },
    (_, first) => `${"abcdefghijk"[first]} := ${cycle(first, 0)}${cycle(first, 1)};\n`,
  ).join("");
}

/** A move swaps the first of 13 beads with any other. Its symmetries leave most beads in place. */
function starOfBeads() {
  return Array.from({ length: 12 }, (_, bead) => `${"abcdefghijkl"[bead]} := (1,${bead + 2});\n`).join("");
}

/** A record has its arguments, its number of states, its target in seconds, and the name of its published table. */
function recordsIn({ definitions, folder }) {
  const file = (name) => {
    if (!definitions) throw new Error("Give --definitions, the folder of the puzzle files.");
    return join(definitions, name);
  };
  const written = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  return {
    edges: [() => ["edges", ...FULL], 980_995_276_800n, 20 * MINUTE],
    edgesQtm: [
      () => ["edges", ...FULL, "--metric", "qtm"],
      980_995_276_800n,
      20 * MINUTE,
      "edges-only group",
    ],
    redi: [() => [file("redi.tws"), ...FULL], 1_571_364_748_800n, 30 * MINUTE, "Redi (Compy) cube"],
    kilominx: [
      () => [file("kilominx.tws"), "--moves", "U,R,F", ...FULL],
      35_712_835_200n,
      90,
      "Kilominx <U,R,F>",
    ],
    lrx: [() => ["lrx:14", "--keep", "frontier", "--disk", "20GB"], 87_178_291_200n, 20 * MINUTE, "LRX n=14"],
    tiles: [() => ["tiles:7x2"], 43_589_145_600n, 12 * MINUTE, "sliding tiles 7x2"],
    reversals: [() => ["reversals:13", ...FULL], 6_227_020_800n, 3 * MINUTE, "reversals n=13"],
    topspin: [
      () => ["topspin:34", "--start", BEADS],
      2_333_606_220n,
      3 * MINUTE,
      `TopSpin k=4 on binary strings from ${BEADS.replaceAll(" ", "")}`,
    ],
    m24: [() => [file("m24conway.tws")], 244_823_040n, 20],
    dinoStickers: [() => [written("dino-stickers.g", dinoByStickers())], 239_500_800n, 20],
    dinoPlain: [() => [file("dino.tws")], 239_500_800n],
    dinoFull: [() => [file("dino.tws"), ...FULL], 239_500_800n],
    ringPlain: [() => [written("ring.g", ringOfBeads())], 6_227_020_800n],
    ringFull: [() => [written("ring.g", ringOfBeads()), ...FULL], 6_227_020_800n],
    flipsPlain: [() => [written("flips.g", ringOfFlippedPieces())], 20_437_401_600n],
    flipsFull: [() => [written("flips.g", ringOfFlippedPieces()), ...FULL], 20_437_401_600n],
    starPlain: [() => [written("star.g", starOfBeads())], 6_227_020_800n],
    starFull: [() => [written("star.g", starOfBeads()), ...FULL], 6_227_020_800n],
  };
}

function compareWithPublished(path, name, found) {
  const { counts, complete } = JSON.parse(readFileSync(path, "utf8")).find((table) => table.name === name);
  if (String(complete ? found : found.slice(0, counts.length)) !== String(counts))
    throw new Error(`${name} differs from its published table: ${found}`);
}

async function search(settings, name) {
  const [argumentsOf, states, atMost, table] = recordsIn(settings)[name];
  const [run, cache] = [join(settings.folder, "run"), join(settings.folder, "cache")];
  const timing = await timeSchreier(
    ["enumerate", ...argumentsOf(), "--run", run, "--workers", 2, "--memory", "16GiB"],
    {
      env: { SCHREIER_CACHE: cache },
      watch: atMost > MINUTE ? run : undefined,
    },
  );
  for (const path of [run, cache]) rmSync(path, { recursive: true, force: true });
  const found = timing.result.levels.map(({ unreduced }) => unreduced);
  const total = found.reduce((sum, count) => sum + BigInt(count), 0n);
  if (total !== states || !timing.result.complete)
    throw new Error(`${name} has ${total} states, not ${states}.`);
  const isCompared = table && settings.published;
  if (isCompared) compareWithPublished(settings.published, table, found);
  report(
    `${name}, to depth ${found.length - 1}${isCompared ? ", as published" : ""}`,
    timing.seconds,
    seconds,
    { atMost },
  );
  report("  peak memory", timing.peakMemory, formatSize);
  if (timing.peakDisk) report("  peak disk", timing.peakDisk, formatSize);
  return timing.seconds;
}

const one = (name) => (settings) => search(settings, name);

async function bothWays(settings, name, trials) {
  const [plain, full] = [[], []];
  for (let trial = 0; trial < trials; trial++) {
    plain.push(await search(settings, `${name}Plain`));
    full.push(await search(settings, `${name}Full`));
  }
  report("  with symmetry against without", median(full) / median(plain), ratio, { atMost: 1 });
}

export const RECORDS = {
  ...Object.fromEntries(
    [
      "edges",
      "edgesQtm",
      "redi",
      "kilominx",
      "lrx",
      "tiles",
      "reversals",
      "topspin",
      "m24",
      "dinoStickers",
    ].map((name) => [name, one(name)]),
  ),

  dino: (settings) => bothWays(settings, "dino", settings.repeat),
  ring: (settings) => bothWays(settings, "ring", 1),
  flips: (settings) => bothWays(settings, "flips", 1),
  star: (settings) => bothWays(settings, "star", 1),

  async wide({ folder }) {
    const run = await timeSchreier([
      "enumerate",
      "cube",
      "--depth",
      7,
      "--run",
      join(folder, "wide"),
      "--workers",
      2,
    ]);
    rmSync(join(folder, "wide"), { recursive: true });
    expectCount(run.result, 7, 100_803_036);
    report("cube --depth 7", run.seconds, seconds);
  },
};
