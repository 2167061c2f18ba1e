export { readAddress, withoutPasswords } from "./cluster/address.js";
export { InlineRunner } from "./inline.js";
export { OneAtATime } from "./one-at-a-time.js";
export { ThreadPool } from "./thread-pool.js";
