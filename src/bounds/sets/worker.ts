import { workerData } from "node:worker_threads";
import { annexWorker } from "../../solve/index.js";
import { BitmapThread } from "./bitmap-thread.js";

export default annexWorker(workerData, (solvers) => new BitmapThread(solvers));
