import type { MethodName } from "../../../checkpoints/index.js";
import { blocked } from "./blocked.js";
import { ddd } from "./ddd.js";
import type { StoreMethod } from "./method.js";

export { findBucketsOfLevel } from "./blocked.js";

/** The method `wide` is `ddd` on whole packed states, for a space that is too large to index. */
export const METHODS: Record<MethodName, StoreMethod> = { ddd, blocked, wide: ddd };
