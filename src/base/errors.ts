/** This is an expected failure. Its message names the cause and what to do, and needs no stack trace. */
export class SchreierError extends Error {
  override name = "SchreierError";
}

/** The request itself is wrong. Nothing was changed. */
export class InputError extends SchreierError {
  override name = "InputError";
}

/** Stored bytes are missing or fail their checksum. */
export class DamageError extends SchreierError {
  override name = "DamageError";

  constructor(
    readonly file: string,
    readonly problem: string,
  ) {
    super(`${file} is damaged: ${problem}. "schreier verify --repair" mends a damaged run.`);
  }
}

/** The disk budget, or the disk itself, has no room for the next step. The run stays resumable. */
export class BudgetError extends SchreierError {
  override name = "BudgetError";
}

/** A certificate does not prove what it claims. */
export class ProofError extends SchreierError {
  override name = "ProofError";
}

/** Another process is writing the run. */
export class LockError extends SchreierError {
  override name = "LockError";
}

/** The operating system refused a file operation. */
export class StorageError extends SchreierError {
  override name = "StorageError";
}

/** A record is an error as plain data, which crosses from a worker to the coordinator and keeps its class. */
export interface ErrorRecord {
  name: string;
  message: string;
  stack?: string;
  damage?: { file: string; problem: string };
}

export function recordError(error: unknown): ErrorRecord {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  const damage = error instanceof DamageError ? { file: error.file, problem: error.problem } : undefined;
  return { name: error.name, message: error.message, stack: error.stack, damage };
}

export function reviveError({ name, message, stack, damage }: ErrorRecord): Error {
  if (damage) return new DamageError(damage.file, damage.problem);
  const Expected = [SchreierError, InputError, BudgetError, StorageError].find((type) => type.name === name);
  return Expected ? new Expected(message) : Object.assign(new Error(message), { name, stack });
}
