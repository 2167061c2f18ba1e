import type { MethodName } from "../../../checkpoints/index.js";
import { blocked } from "./blocked.js";
import { ddd } from "./ddd.js";
import type { Method } from "./method.js";

export const METHODS: Record<MethodName, Method> = { ddd, blocked };
