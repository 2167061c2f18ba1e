export * from "./partitions.js";
export * from "./permutation.js";
export * from "./ranking.js";
export * from "./stabilizer-chain.js";
export * from "./work-limit.js";
