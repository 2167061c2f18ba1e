export { SHORT_LENGTH, ShortMembers } from "./short-members.js";
export * from "./subgroup-search.js";
