// Importing this loads BullMQ, so callers do it only when they are given a Redis.

export { connectCoordinator } from "./coordinator.js";
export { serveCluster } from "./worker.js";
