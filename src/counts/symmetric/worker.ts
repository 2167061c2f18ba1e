import { workerData } from "node:worker_threads";
import { execute, type Handlers, type Order, type Outcome } from "../../engine/index.js";
import { SymmetricThread } from "./thread.js";

const host = new SymmetricThread(workerData) as unknown as Handlers;

export default (order: Order): Promise<Outcome> => execute(host, order);
