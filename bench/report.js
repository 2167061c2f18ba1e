import { cpus, totalmem } from "node:os";
import { formatSize } from "../dist/src/base/units.js";

export function printMachine() {
  console.log(
    `${cpus()[0].model}, ${cpus().length} cores, ${formatSize(totalmem())}, Node ${process.version}\n`,
  );
}

export const seconds = (value) => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const ratio = (value) => `${value.toFixed(2)} x`;
export const rate = (value) => `${Math.round(value / 1e6)} M/s`;

/** Prints a figure beside its target. A miss makes the exit status 1. */
export function report(name, value, format, { atMost, atLeast } = {}) {
  const target = atMost ?? atLeast;
  const isMet = atMost === undefined ? value >= atLeast : value <= atMost;
  const verdict =
    target === undefined
      ? ""
      : `${atMost === undefined ? ">=" : "<="} ${format(target)}  ${isMet ? "met" : "MISSED"}`;
  if (target !== undefined && !isMet) process.exitCode = 1;
  console.log(`${name.padEnd(58)} ${format(value).padStart(10)}  ${verdict}`.trimEnd());
}

/** A time means nothing if the answer is wrong. */
export function expectCount(result, depth, published) {
  const found = result.levels[depth]?.count;
  if (found !== String(published))
    throw new Error(`${result.space} has ${found} at depth ${depth}, not ${published}.`);
}
