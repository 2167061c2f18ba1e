import type { MethodName } from "../../../checkpoints/index.js";
import { blocked } from "./blocked.js";
import { ddd } from "./ddd.js";
import type { StoreMethod } from "./method.js";

/** `wide` is `ddd` on whole states in place of offsets. */
export const METHODS: Record<MethodName, StoreMethod> = { ddd, blocked, wide: ddd };
