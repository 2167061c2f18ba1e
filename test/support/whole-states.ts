import { expect } from "vitest";
import { enumerate, verify } from "../../src/index.js";
import { columns, newRun } from "./runs.js";

/** Searches by an index and by whole states, which share no numbering. Their levels must agree, and the run verify. */
export async function expectSameAsWholeStates(space, options, method = "ddd") {
  const run = newRun();
  const indexed = await enumerate(space, { ...options, method, run });
  const whole = await enumerate(space, { ...options, method: "wide", run: newRun() });
  expect(columns(indexed)).toEqual(columns(whole));
  expect((await verify(run, { seed: 1 })).problems).toEqual([]);
}
