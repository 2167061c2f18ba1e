import { Readable } from "node:stream";
import { InputError, SchreierError } from "../base/errors.js";
import { type Failure, type Solution, Solver, type SolverChoices } from "../solve/index.js";
import { call } from "./call.js";
import { checkOptions, type LocalOptions } from "./options.js";

export interface SolveOptions extends SolverChoices, LocalOptions {}

/** A position got no solution within the time or the length allowed. */
export class UnsolvedError extends SchreierError {
  override name = "UnsolvedError";

  constructor(readonly failure: Failure) {
    super(failure.error);
  }
}

/** A batch reads this many positions ahead of its answers, for each worker. */
const READ_AHEAD = 512;

export function openSolver(options: SolveOptions = {}): Promise<Solver> {
  return call(options, (context) => new Solver(context, options, checkOptions));
}

/** Solves one position of the cube. It rejects with an InputError or an UnsolvedError if it cannot. */
export async function solve(position: string, options: SolveOptions = {}): Promise<Solution> {
  const solver = await openSolver(options);
  const answer = await solver.answer(position).finally(() => solver.close());
  if ("solution" in answer) return answer;
  throw answer.cause === "input" ? new InputError(answer.error) : new UnsolvedError(answer);
}

/** Answers each position in order, as soon as it can. One that fails does not stop the others. */
export async function* solveAll(
  positions: Iterable<string> | AsyncIterable<string>,
  options: SolveOptions = {},
): AsyncGenerator<Solution | Failure> {
  const solver = await openSolver(options);
  try {
    yield* Readable.from(positions).map((position: string) => solver.answer(position), {
      concurrency: READ_AHEAD * solver.workers,
      signal: options.signal,
    });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await solver.close();
  }
}
