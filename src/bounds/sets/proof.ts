import { formatCount, formatDuration } from "../../base/units.js";
import { ProgressMeter, type Study } from "../../engine/index.js";
import type { SolverResources } from "../../solve/index.js";
import type { SetChooser } from "./chooser.js";
import type { SetsHandlers } from "./runner.js";
import { type SetsState, solvedSets } from "./state.js";
import type { Vertex } from "./vertices.js";

/** So many are chosen before any is solved. */
const PLANNED_AT_ONCE = 8192;
const GUESSED_SECONDS = 18;

/** Chooses sets until none is needed, or until there are `most`. */
export async function chooseSets(
  chooser: SetChooser,
  emit: SolverResources["settings"]["emit"],
  most = Number.POSITIVE_INFINITY,
): Promise<Vertex[]> {
  const meter = new ProgressMeter(emit, { depth: 0, activity: "choose", seconds: 0, products: 0 });
  const sets: Vertex[] = [];
  let firstImpact = 0;
  for (let choice = await chooser.next(); choice; choice = sets.length < most ? await chooser.next() : null) {
    sets.push(choice.vertex);
    firstImpact ||= choice.impact + 1;
    // Each set takes about the same share of what is left.
    meter.report(Math.max(0, 1 - Math.log(choice.impact + 1) / Math.log(firstImpact)));
  }
  return sets;
}

/** Chooses, solves and propagates until every vertex that is needed lies within the bound. */
export async function proveBound(
  study: Study<SetsState, SetsHandlers>,
  chooser: SetChooser,
  bound: number,
): Promise<void> {
  const { manifest, queue } = study;
  for (;;) {
    if (manifest.plan?.bound !== bound || manifest.plan.sets.length === 0) {
      await chooser.begin(solvedSets(manifest.solved));
      manifest.plan = { bound, sets: await chooseSets(chooser, queue.emit, PLANNED_AT_ONCE) };
      await study.checkpoint();
    }
    const { plan, solved } = manifest;
    const planned = plan.sets.length;
    if (planned === 0) return;
    const seconds = planned * (solved.at(-1)?.seconds ?? GUESSED_SECONDS);
    study.note(
      `Sets to solve: ${formatCount(planned)}, beside ${formatCount(solved.length)} that are solved. That takes about ${formatDuration(seconds)} on one machine.`,
    );
    const meter = new ProgressMeter(queue.emit, { depth: 0, activity: "sets", seconds, products: 0 });
    await queue.forEachInOrder([...plan.sets], async (set) => {
      solved.push(await study.run("solveSet", () => set));
      plan.sets.splice(plan.sets.indexOf(set), 1);
      meter.report(1 - plan.sets.length / planned);
      await study.checkpoint();
    });
  }
}
