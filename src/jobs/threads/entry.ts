// Every thread starts here, whatever its job.

import { workerData } from "node:worker_threads";
import type { ThreadDefinition } from "../definition.js";
import { localEnvironment } from "../environment.js";
import { executorOf } from "../tasks.js";
import type { ThreadStart } from "./pool.js";

const { jobUrl, settings } = workerData as ThreadStart;
const job: ThreadDefinition<unknown> = (await import(jobUrl)).default;

export default executorOf(() => job.openThread(settings, localEnvironment));
