import { dirname, join, resolve } from "node:path";
import { formatCount, formatSize, GiB } from "../dist/src/base/units.js";
import { median, randomScramble, timeProcess, timeSchreier, wholeRunOf } from "./measure.js";
import { expectCount, ratio, report, seconds } from "./report.js";

const MINUTE = 60;
/** It has no symmetry. */
const SET = "R3F1U2R3U3B3F1L1F3U2";

const timed = (args, options) => timeSchreier([...args, "--workers", 2], options);

function expectBound({ result }, bound) {
  if (result.bound !== bound) throw new Error(`The bound is ${result.bound}, not ${bound}.`);
}

export async function subgroup({ folder }) {
  const run = await timed(["subgroup"], { env: { SCHREIER_CACHE: join(folder, "empty") } });
  expectCount(run.result, 12, 620);
  report("subgroup, from an empty cache", run.seconds, seconds, { atMost: MINUTE });
}

export async function coset({ folder }) {
  const run = join(folder, "cosets");
  await timed(["enumerate", "square-cosets", "--depth", 9, "--run", run]);
  const refined = await timed(["refine", run, "--coset", randomScramble(), "--bound", 26]);
  expectBound(refined, 26);
  report("a random coset, to 26 moves", refined.seconds, seconds, { atMost: MINUTE });
}

async function proveAndCheck(name, args, bound, certificate, checkTarget, atMost = 60 * MINUTE) {
  const proof = await timed([...args, "--certificate", certificate]);
  expectBound(proof, bound);
  report(name, proof.seconds, seconds, { atMost });
  report("  peak memory", proof.peakMemory, formatSize);
  const checked = await timed(["check", certificate]);
  expectBound(checked, bound);
  report("  check", checked.seconds, seconds, checkTarget);
  return proof.result;
}

/** On the run that `whole` has left. */
export async function refine(settings) {
  const args = ["refine", wholeRunOf(settings), "--memory", "16GiB"];
  const certificate = join(settings.folder, "refined");
  const { assumptions } = await proveAndCheck("refinement to 26", args, 26, certificate, {
    atMost: 5 * MINUTE,
  });
  if (assumptions.length > 0) throw new Error(`The bound assumes: ${assumptions.join(" ")}`);
}

export async function prove({ folder }) {
  const { sets } = await proveAndCheck(
    "26 by sets",
    ["sets", "prove", "--bound", 26, "--run", join(folder, "sets")],
    26,
    join(folder, "by-sets"),
    { atMost: 5 * MINUTE },
    120 * MINUTE,
  );
  report("  sets", sets.length, formatCount);
}

/** Both sides have their tables on the disk, and are timed as whole processes. */
export async function set({ hcoset, repeat }) {
  await timed(["sets", "solve", SET, "--max-depth", 13]);
  const [ours, theirs] = [[], []];
  for (let trial = 0; trial < repeat; trial++) {
    ours.push(await timed(["sets", "solve", SET]));
    expectBound(ours[trial], 20);
    if (!hcoset) continue;
    const peer = await timeProcess(resolve(hcoset), ["-t", 2, "-F", SET], { cwd: dirname(hcoset) });
    if (peer.status !== 0) throw new Error(`hcoset failed: ${peer.stderr}`);
    theirs.push(peer.seconds);
  }
  const time = median(ours.map((run) => run.seconds));
  report("one set, bounded by 20", time, seconds);
  report("  peak memory", Math.max(...ours.map((run) => run.peakMemory)), formatSize, { atMost: 6 * GiB });
  if (!hcoset) return;
  report("  hcoset -t 2 -F", median(theirs), seconds);
  report("  against it", time / median(theirs), ratio, { atMost: 0.35 });
}
