// Importing this loads BullMQ, so callers do it only when they are given a Redis.

export { connect } from "./connection.js";
export { ClusterRunner } from "./coordinator.js";
export { ClusterMember, type Station } from "./member.js";
export { type Announcement, ownVersion } from "./protocol.js";
