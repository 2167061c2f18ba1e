import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { CUBE_POSITIONS, SYMMETRIC_POSITIONS, SYMMETRIC_TYPES } from "../test/support/published-counts.js";
import { byDepth, rowsOf } from "../test/support/symmetric-rows.js";
import { timeSchreier } from "./measure.js";
import { expectCount, ratio, report, seconds } from "./report.js";

const MINUTE = 60;

function expectSame(name, found, published) {
  if (!isDeepStrictEqual(found, published))
    throw new Error(`${name} differs from the published table: ${JSON.stringify(found)}`);
}

/** A long count says how long it will take. This reads that note, and compares it with the time that it did take. */
function reportForecast({ stderr, seconds: taken }) {
  const [, number, unit] = /needs about ([\d.]+) (s|min|h)\b/.exec(stderr) ?? [];
  if (!number) throw new Error("The count gave no forecast.");
  const forecast = number * { s: 1, min: MINUTE, h: 60 * MINUTE }[unit];
  report(`  the error of its forecast, ${number} ${unit}`, Math.abs(forecast / taken - 1), ratio, {
    atMost: 0.3,
  });
}

async function countTo(folder, metric, depth, target) {
  const flags = ["--depth", depth, "--metric", metric];
  const run = await timeSchreier([
    "count",
    ...flags,
    "--run",
    join(folder, `count-${metric}-${depth}`),
    "--workers",
    2,
  ]);
  for (let level = 0; level <= depth; level++) expectCount(run.result, level, CUBE_POSITIONS[metric][level]);
  report(`count ${flags.join(" ")}`, run.seconds, seconds, target);
  return run;
}

export async function count({ folder }) {
  await countTo(folder, "htm", 10, { atMost: 10 * MINUTE });
  await countTo(folder, "qtm", 10, {});
}

export async function count11({ folder }) {
  reportForecast(await countTo(folder, "htm", 11, { atMost: 25 * MINUTE }));
}

const symmetricCount = (folder, name, flags) =>
  timeSchreier(["symmetric", "count", ...flags, "--run", join(folder, `symmetric-${name}`), "--workers", 2]);

export async function symmetric({ folder }) {
  for (const [metric, depth] of Object.entries({ htm: 15, qtm: 18 })) {
    const run = await symmetricCount(folder, metric, ["--metric", metric, "--depth", depth]);
    expectSame(`Depth ${depth}`, rowsOf(run.result), SYMMETRIC_POSITIONS[metric].slice(0, depth + 1));
    report(`symmetric positions (${metric}) through depth ${depth}`, run.seconds, seconds, {
      atMost: 60 * MINUTE,
    });
    reportForecast(run);
  }
}

export async function types({ folder }) {
  for (const type of ["Oh", "D3d", "Th", "C3v", "T"]) {
    const run = await symmetricCount(folder, type, ["--type", type]);
    expectSame(type, [run.result.complete, byDepth(run.result)], [true, SYMMETRIC_TYPES[type]]);
    report(`all of ${type}`, run.seconds, seconds);
  }
}
