export { InlineRunner } from "./inline.js";
export { ThreadPool } from "./thread-pool.js";
