import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { formatCount, formatSize } from "../dist/src/base/units.js";
import { openSolver } from "../dist/src/index.js";
import { median, randomScramble, timeProcess, timeSchreier } from "./measure.js";
import { ratio, report, seconds } from "./report.js";

const RANDOM_POSITIONS = 30_000;

/** From Hayse's slides on pattern databases. */
const DEMONSTRATIONS = [
  "B2 F' L2 B D U' L' R' U2 L D' L' U R' F2 B U2 R'",
  "L' B' R' B2 U2 L2 U2 L F' R F2 U' L' F' R' B D'",
];

/** It would double the time of the benchmark, and Korf's ten are as deep. */
const UNCOMPARED = "distance-18.txt";

const perSecond = (value) => `${formatCount(Math.round(value))} /s`;

function positionsIn({ positions }, name) {
  if (!positions) throw new Error("Give --positions, the folder of the positions of known distance.");
  return readFileSync(join(positions, name), "utf8").trim().split(/\r?\n/);
}

function runPeer(path, args, lines) {
  // In the solvers' dialect, R1U3, which both peers read.
  const spelled = lines.map((line) =>
    line
      .replace(/'/g, "3")
      .replace(/[A-Z](?!\d)/g, (face) => `${face}1`)
      .replace(/\s/g, ""),
  );
  return timeProcess(resolve(path), args, { cwd: dirname(path), input: `${spelled.join("\n")}\n` });
}

const solveLines = (lines, flags = [], options = {}) =>
  timeSchreier(["solve", "--workers", 2, ...flags], { input: lines.join("\n"), ...options });

export async function twoPhase(settings) {
  const { twophase, repeat, folder } = settings;
  const scrambles = Array.from({ length: RANDOM_POSITIONS }, randomScramble);
  const first = await solveLines([scrambles[0]], [], { env: { SCHREIER_CACHE: join(folder, "empty") } });
  report("a first solve, from an empty cache", first.seconds, seconds, { atMost: 10 });

  const deepest = positionsIn(settings, "distance-20.txt");
  await solveLines(scrambles.slice(0, 5000));
  const hard = await solveLines(deepest);
  report("distance-20.txt", hard.seconds, seconds);
  const twenties = hard.result.filter(({ length }) => length === 20).length;
  report("  solved in 20 moves", twenties, String, { atLeast: deepest.length });

  const peerFlags = ["-t", 2, "-s", 20];
  if (twophase) await runPeer(twophase, peerFlags, [scrambles[0]]);
  const [ours, theirs] = [[], []];
  for (let trial = 0; trial < repeat; trial++) {
    const run = await solveLines(scrambles);
    if (!run.result.every(({ length }) => length <= 20)) throw new Error("A solution is too long.");
    ours.push(scrambles.length / run.seconds);
    if (trial === 0) report("two-phase, peak memory", run.peakMemory, formatSize);
    if (!twophase) continue;
    const peer = await runPeer(twophase, peerFlags, scrambles);
    if (peer.status !== 0) throw new Error(`twophase failed: ${peer.stderr}`);
    theirs.push(scrambles.length / peer.seconds);
  }
  report("random positions in at most 20 moves", median(ours), perSecond);
  if (!twophase) return;
  report("  twophase -t 2 -s 20", median(theirs), perSecond);
  report("  against it", median(ours) / median(theirs), ratio, { atLeast: 1 });
}

/** Neither side's time includes making or reading its table. */
export async function optimal(settings) {
  const sets = [
    ...[16, 17, 18].map((length) => {
      const lines = positionsIn(settings, `distance-${length}.txt`);
      return [`distance-${length}.txt`, lines, lines.map(() => length)];
    }),
    ["korf-ten.txt", positionsIn(settings, "korf-ten.txt"), [16, 17, 17, 17, 18, 18, 18, 18, 18, 18]],
    ["Hayse's two", DEMONSTRATIONS, [17, 18]],
  ];
  const solver = await openSolver({ solver: "optimal", workers: 2, memory: "3.5GiB" });
  await solver.answer(DEMONSTRATIONS[0], { maxLength: 17 });
  let total = 0;
  for (const [name, lines, expected] of sets) {
    const started = performance.now();
    const answers = await Promise.all(lines.map((line) => solver.answer(line)));
    const took = (performance.now() - started) / 1000;
    const lengths = answers.map(({ length, optimal }) => optimal && length).sort();
    if (String(lengths) !== String(expected)) throw new Error(`${name} got ${lengths}.`);
    report(`optimal, ${name}`, took, seconds);
    if (name !== UNCOMPARED) total += took;
  }
  await solver.close();
  report(`optimal, all but ${UNCOMPARED}`, total, seconds);
  if (!settings.vcube) return;
  const peer = await runPeer(
    settings.vcube,
    ["--coord=112", "--workers=2"],
    sets.flatMap(([name, lines]) => (name === UNCOMPARED ? [] : lines)),
  );
  // It gives each position one thread, so its wall time would count a thread that idles at the end.
  const peerSeconds = Number(/([\d.]+) cpu\/worker/.exec(peer.stderr)[1]);
  report("  vc-optimal --coord=112", peerSeconds, seconds);
  report("  against it", total / peerSeconds, ratio, { atMost: 2 });
}
