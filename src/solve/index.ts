export { defaultWorkers, openMethod, shareMemory } from "./methods.js";
export * from "./problem.js";
export { Shelf } from "./tables/shelf.js";
