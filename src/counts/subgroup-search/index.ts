export * from "./subgroup-search.js";
