// V8 optimizes a busy function on a thread of its own, which takes a core from the workers. Most functions of a short
// search are done before that pays, so the command line has V8 wait longer. The library leaves its host's settings alone.

import { setFlagsFromString } from "node:v8";

/** V8 counts the bytes of bytecode that a function has run. This is about 15 times its own budget. */
const INTERRUPT_BUDGET = 1_000_000;
/** This is the V8 of Node 20. Later ones have no such flag, and would print a complaint. */
const V8_WITH_BUDGET = "11.3.";

/** Call this once the threads are up. Any new flag makes Node compile its own modules anew, which slows their start. */
export function postponeOptimization(): void {
  if (process.versions.v8.startsWith(V8_WITH_BUDGET))
    setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
