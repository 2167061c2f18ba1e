import { workerData } from "node:worker_threads";
import { annexWorker } from "../../solve/index.js";
import { RefinementThread, type RefineSettings } from "./thread.js";

export default annexWorker(
  workerData,
  (solvers, settings: RefineSettings) => new RefinementThread(settings, solvers),
);
