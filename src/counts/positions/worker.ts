import { workerData } from "node:worker_threads";
import { now } from "../../base/clock.js";
import { execute, type Order, type Outcome } from "../../engine/index.js";
import { CosetCounter } from "./coset-counter.js";
import type { CountHandlers } from "./index.js";

let counter: CosetCounter | undefined;

const handlers: CountHandlers = {
  countCosets({ metric, depth, cosets }) {
    if (counter?.metric !== metric || counter.depth !== depth)
      counter = new CosetCounter(metric, depth, workerData);
    const started = now();
    const counts = new Array<number>(depth + 1).fill(0);
    for (let coset = cosets.from; coset < cosets.to; coset++) {
      for (const [level, count] of counter.count(coset).entries()) counts[level] += count;
    }
    return { counts, seconds: now() - started };
  },
};

export default (order: Order): Promise<Outcome> => execute(handlers, order);
