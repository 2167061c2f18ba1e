import type { Segment } from "../../buckets/index.js";
import { isExhausted, type MethodName, type PartialLevel } from "../../checkpoints/index.js";
import { ProgressMeter } from "./meter.js";
import { METHODS } from "./methods/index.js";
import type { StoreStep } from "./planner/index.js";
import { seedRecipe } from "./recipes.js";
import type { Session } from "./session.js";
import { diameterAfter } from "./totals.js";

function emptyLevel(method: MethodName): PartialLevel {
  return { method, runs: [], done: [], spills: [], merged: [], merges: 0, seconds: 0 };
}

export function tallyOf(runs: readonly Segment[]): { count: bigint; unreduced: bigint } {
  return {
    count: runs.reduce((total, run) => total + BigInt(run.count), 0n),
    unreduced: runs.reduce((total, run) => total + BigInt(run.unreduced), 0n),
  };
}

async function commitLevel(session: Session, partial: PartialLevel, modelSeconds: number): Promise<void> {
  const { manifest, space, dispatcher } = session;
  const { method, merges, seconds, runs } = partial;
  const counts = { depth: manifest.levels.length, ...tallyOf(runs), seconds };
  manifest.diameter = diameterAfter(space, manifest, { ...counts, modelSeconds });
  // An empty level only shows that the last one was the end.
  if (counts.count > 0n)
    manifest.levels.push({
      ...counts,
      modelSeconds,
      method,
      merges,
      runs: runs.toSorted((a, b) => a.from - b.from),
    });
  manifest.partial = null;
  manifest.counted = manifest.counted.filter(({ depth }) => depth > counts.depth);
  if (manifest.counting?.depth === counts.depth) manifest.counting = null;
  // With every level stored, a sieve that was left unfinished has nothing more to find.
  if (isExhausted(manifest)) manifest.sieve = undefined;
  await session.checkpoint();
  if (counts.count > 0n) dispatcher.emit({ type: "level", ...counts, method });
}

export async function storeStart(session: Session): Promise<void> {
  const level = emptyLevel(session.space.layout.stateWords ? "wide" : "ddd");
  await session.writeSegments({
    kind: "seed",
    depth: 0,
    ranges: [session.allBuckets],
    describe: seedRecipe(session.space),
    record: (_, segment) => segment && level.runs.push(segment),
  });
  await commitLevel(session, level, 0);
}

/** Finds the next level, from wherever an earlier process left it, and commits it. */
export async function storeLevel(session: Session, step: StoreStep): Promise<void> {
  const { manifest, dispatcher, space } = session;
  if (manifest.partial?.method !== step.activity) {
    const abandoned = manifest.partial;
    manifest.partial = emptyLevel(step.activity);
    if (abandoned) await session.checkpoint();
  }
  const { partial } = manifest;
  const method = METHODS[partial.method];
  const fraction = (): number => method.fractionDone(space.layout, partial);
  const meter = new ProgressMeter(dispatcher.emit, step, { fraction: fraction(), seconds: partial.seconds });
  await method.expand(session, step, partial, () => {
    partial.seconds = meter.seconds;
    meter.report(fraction());
  });
  partial.seconds = meter.seconds;
  await commitLevel(session, partial, step.modelSeconds);
}
