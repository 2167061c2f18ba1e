import { workerData } from "node:worker_threads";
import type { Outcome } from "../engine/index.js";
import { type SolverTask, SolverThread } from "./solver-thread.js";

const host = new SolverThread(workerData);

export default function execute(task: SolverTask): Promise<Outcome> {
  return host.execute(task);
}
